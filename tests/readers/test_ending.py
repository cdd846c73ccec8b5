"""A text file that stops within a number is named, and a whole one is not."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mgfast as mg
from mgfast._readers.text.ending import unfinished_number

from readers.writers import no_warning, read_long_signal

FORCE = 3 * np.sin(np.arange(300) / 3)


def rows(form, separator, ending="\n"):
    lines = (separator.join([f"{n}", form % force, form % -force]) for n, force in enumerate(FORCE))
    return ending.join([separator.join(["Time_s", "A_kN", "B_kN"]), *lines])


@pytest.mark.parametrize("read", [mg.read_history, mg.read_channels, read_long_signal])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (rows("%.4f", ",")[:-2], "utf-8"),
        (rows("%.4f", ",")[:-5], "utf-8"),
        (rows("%.4f", ",")[:-9], "utf-8"),
        (rows("%.4f", ";", "\r\n").replace(".", ",")[:-1], "utf-16"),
        (rows("%.3E", " ")[:-4], "utf-8"),
        (rows("%.3e", "\t")[:-1], "utf-16-be"),
    ],
    ids=["decimals", "mark", "inner column", "decimal comma", "exponent", "digit of exponent"],
)
def test_a_cut_number_is_named_once(saved, read, text, encoding):
    with pytest.warns(mg.FatigueWarning, match="may be cut short") as caught:
        read(saved(text, encoding), "A")
    assert len(caught) == 1


def test_a_cut_number_in_a_short_file_with_a_long_header(saved):
    text = "# rig 2\nForce\nkN\n" + "\n".join(f"{force:.4f}" for force in FORCE[:60])
    with pytest.warns(mg.FatigueWarning, match="may be cut short"):
        mg.read_history(saved(text[:-2]))


@pytest.mark.parametrize(
    "text",
    [
        rows("%.4f", ","),
        rows("%.3e", " "),
        rows("%.4f", ",")[:-2] + "\n",
        "A\n" + "0.25\n-0.25\n" * 100 + "0",
    ],
    ids=["fixed", "exponents", "edited", "typed"],
)
def test_a_whole_file_is_quiet(saved, text):
    with no_warning():
        mg.read_history(saved(text), "A")


@given(st.integers(0, 2**32 - 1), st.sampled_from(["%r", "%g", "%.3g", "%.2f", "%.6e", "%d"]))
def test_no_usual_format_looks_cut(seed, form):
    values = np.random.default_rng(seed).normal(0, 30, 300).tolist()
    assert unfinished_number("\n".join(form % value for value in values).encode(), "") is None
