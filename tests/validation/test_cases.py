"""The published figures that the library and `mgfast validate` must agree with."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mgfast as mg
from mgfast._validation.cases import published

from support import run, run_json


@pytest.fixture(scope="module")
def tables():
    return {
        name: pd.DataFrame(case["table"])
        for name, case in run_json("validate").items()
        if name != "warnings"
    }


def test_the_library_holds_the_published_constants():
    for row in (
        pd.DataFrame(published("hysteresis-constants"))
        .drop(columns=["source", "modulus"])
        .to_dict("records")
    ):
        material = mg.load_material(row.pop("alloy"))
        assert {key: material[f"hysteresis.{key}"] for key in row} == row
    for alloy, model, *constants, modulus, _ in pd.DataFrame(
        published("life-constants")
    ).to_numpy():
        tables = mg.load_material(alloy).to_dict()
        found = list(tables["life"][model].values())
        assert (
            found[:4] if model == "coffin-manson" else np.transpose(found[:2]).ravel().tolist()
        ) == constants
        assert tables["elastic"]["modulus"] == modulus


@pytest.mark.parametrize(
    ("rule", "column", "expected"),
    [
        ("neuber", "ours, published", [1328, 506, 1538, 408]),
        ("glinka-cp", "ours, published", [1833, 639, 2155, 574]),
        ("glinka-cp", "ours", [3286, 882, 3573, 828]),
        ("glinka", "ours", [3672, 1080, 3918, 1087]),
    ],
)
def test_notch_lives_equal_those_of_an_independent_implementation(tables, rule, column, expected):
    assert tables["notch-lives"].query("alloy == 'ZEK100-O' and rule == @rule")[
        column
    ].tolist() == approx(expected, abs=1)


def test_all_zk60_tests_are_shown_and_the_law_is_that_of_the_u_tests(tables):
    table = tables["zk60"]
    assert len(table) == 18 and table["ours / tested"][6:].between(0.5, 2).sum() == 10
    law = mg.notch_energy.fit_law(table["energy"][:6], table["tested"][:6])
    assert law["exponent"] == approx(-6.802, abs=1e-3)
    assert (78_510 / law["coefficient"]) ** (1 / 6.802) == approx(
        1, abs=5e-3
    )  # as a factor on energy


def test_six_crack_angles_reproduce_and_the_seventh_is_reported(tables):
    table = tables["crack-angles"].set_index("row")
    assert (table["ours"] - table["printed"]).drop("P 77").abs().max() <= 0.05
    assert (table["ours"]["P 77"], table["reproduces"]["P 77"]) == (approx(-46.23), "NO")
    assert (table["principal"] - table["measured"]).abs().max() < 2.15


def test_the_printed_form_says_what_is_no_blind_check(tmp_path):
    text = run("validate", "--plot", tmp_path / "p.png").stdout
    assert (
        "no blind check" in text
        and "Not reproducing: P 77" in text
        and (tmp_path / "p.png").exists()
    )


def test_the_answer_counts_each_test_once_and_the_report_keeps_the_doubts(tmp_path):
    text = run("validate", "smooth", "--report", page := tmp_path / "report.html").stdout
    assert text.startswith("Predicted against tested life, for 19 tests\n")
    assert "not all are blind checks" in text and "Lives are in cycles" in text
    assert "tests in view" in page.read_text("utf-8")
