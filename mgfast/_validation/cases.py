"""The validation cases. Each is computed afresh from the tables in validation_data."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from .._life.analyze import analyze, life
from .._material import Material, load_material
from .._model.control import NOTCH_RULES, Notch
from .._support.arrays import Floats
from .._support.table import Table

_KT = 2.5
_MODELS = ("swt", "jahed-varvani")
_ANGLE_TOLERANCE = 0.05

Lives: TypeAlias = dict[str, tuple[Floats, Floats]]  # tested and predicted, by series


class Case(NamedTuple):
    title: str
    table: Table
    findings: list[str]
    lives: Lives
    unit: str = "cycles"  # of the lives
    other_units: str = ""  # of the table's other columns, as a sentence
    tests: int = 0  # behind the lives, where a test may stand in several series


def published(name: str) -> Table:
    packaged = Path(__file__).with_name("data")
    folder = packaged if packaged.is_dir() else Path(__file__).parents[2] / "validation_data"
    with (folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        columns = zip(*csv.reader(file), strict=True)
    table = Table()
    for key, *cells in columns:
        is_text = cells[0][:1].isalpha()
        table[key] = np.array(cells if is_text else [float(cell or "nan") for cell in cells])
    return table


def _hits(ratios: Floats) -> int:
    """How many ratios of predicted to tested life are within a factor of 2."""
    return int(((ratios >= 0.5) & (ratios <= 2)).sum())


def _score(name: str, tested: Floats, predicted: Floats) -> str:
    ratios = predicted / tested
    return (
        f"{name}: {_hits(ratios)} of {len(ratios)} within a factor of 2; predicted over tested "
        f"{ratios.min():.2f} to {ratios.max():.2f}."
    )


def scores(lives: Lives) -> list[str]:
    return [_score(name, *pair) for name, pair in lives.items()]


def smooth() -> Case:
    tests, material = published("zek100-smooth"), load_material("ZEK100-O")
    tests["tested"] = tests.pop("cycles")
    blocks = list(zip(tests["control"].tolist(), tests["minimum"], tests["maximum"], strict=True))
    lives = {}
    for model in _MODELS:
        for relaxed, suffix in ((False, ""), (True, ", relaxed")):
            tests[model + suffix] = np.round(
                [
                    life(
                        [low, high],
                        material,
                        control,
                        model=model,
                        relaxed=relaxed and control == "strain",
                    )
                    for control, low, high in blocks
                ]
            )
        for control, suffix in (("strain", ""), ("strain", ", relaxed"), ("stress", "")):
            chosen = tests.select(tests["control"] == control)
            lives[f"{control}, {model}{suffix}"] = chosen["tested"], chosen[model + suffix]
    note = (
        "No prediction is published for these tests. The relaxed option was made with the strain "
        "tests in view; it changes nothing in stress control."
    )
    units = "The load is a strain as a fraction, or a stress in MPa."
    return Case(
        "Smooth ZEK100-O", tests, [*scores(lives), note], lives, other_units=units, tests=tests.rows
    )


def notch_strains() -> Case:
    tests, material = published("zek100-notch-strains"), load_material("ZEK100-O")
    table, findings = Table(nominal=tests["nominal_amplitude"]), []
    table["tested max"], table["tested min"] = tests["strain_max"], tests["strain_min"]
    for rule in NOTCH_RULES:
        tips = np.array(
            [
                analyze([s, -s], material, Notch(_KT, rule, True)).strain[:2]
                for s in table["nominal"]
            ]
        )
        table[f"{rule} max"], table[f"{rule} min"] = np.round(tips.T, 5)
        errors = np.ptp(tips, axis=1) / (tests["strain_max"] - tests["strain_min"]) - 1
        findings.append(
            f"{rule}: the strain range is off by {errors.min():+.0%} to {errors.max():+.0%}."
        )
    note = (
        "No prediction is published as numbers. The cyclic curve is symmetric, and the measured "
        "strains are not."
    )
    units = "The nominal stress amplitude is in MPa, and strains are fractions."
    title = "Notch strains of ZEK100-O, plane strain"
    return Case(title, table, [*findings, note], {}, other_units=units)


def _notch_lives(
    material: Material, rule: str, model: str, levels: Floats, as_published: bool
) -> list[int | None]:
    notch, known = Notch(_KT, rule, True), model in material.life_models
    return [
        round(life([s, -s], material, notch, model=model, published=as_published))
        if known
        else None
        for s in levels
    ]


def notch_lives() -> Case:
    tests, thesis = published("notch-lives"), published("notch-thesis-predictions")
    rows, lives = [], {}
    for alloy in dict.fromkeys(tests["alloy"].tolist()):
        material, own = load_material(alloy), tests.select(tests["alloy"] == alloy)
        levels, level_of = np.unique(own["nominal_amplitude"], return_inverse=True)
        for rule in NOTCH_RULES:
            for model in _MODELS:
                as_thesis, ours = (
                    _notch_lives(material, rule, model, levels, flag) for flag in (True, False)
                )
                if model in material.life_models:
                    lives[f"{alloy}, {rule}, {model}"] = own["cycles"], np.array(ours)[level_of]
                printed = thesis.select(
                    (thesis["alloy"] == alloy)
                    & (thesis["rule"] == rule)
                    & (thesis["model"] == model)
                )
                by_level = dict(zip(printed["nominal_amplitude"], printed["cycles"], strict=True))
                rows += [
                    (
                        alloy,
                        rule,
                        model,
                        s,
                        round(own["cycles"][level_of == k].mean()),
                        by_level.get(s),
                        as_thesis[k],
                        ours[k],
                    )
                    for k, s in enumerate(levels)
                ]
    names = "alloy", "rule", "model", "nominal", "tested mean", "thesis", "ours, published", "ours"
    notes = [
        "No constant is fitted to these tests. But mgfast's departures from the thesis were "
        "chosen with the six ZEK100-O tests in view, so those are no blind check.",
        "ZEK100-O's cyclic curve is derived from its Coffin-Manson constants and is symmetric; "
        "the thesis has its own only as a figure. AZ31B-H24 uses stand-in curves, and has no "
        "Jahed-Varvani curve.",
    ]
    table = Table(
        {
            name: np.array(column)
            for name, column in zip(names, zip(*rows, strict=True), strict=True)
        }
    )
    title, units = "Notched plates, Kt 2.5, plane strain", "The nominal stress amplitude is in MPa."
    return Case(title, table, scores(lives) + notes, lives, other_units=units, tests=tests.rows)


def zk60() -> Case:
    from .. import notch_energy

    tests, material = published("zk60-notched"), load_material("ZK60-T5")
    table = Table(
        specimen=tests["specimen"],
        stress_range=2 * tests["force_amplitude"] / (np.pi * 8**2),  # the printed ones are rounded
        energy=np.empty(tests.rows),
        tested=tests["cycles"],
    )
    for notch, radius, angle in (("U", 1.5, 0), ("V", 0.8, 60)):
        solution = notch_energy.solve(notch_energy.grooved_bar(16, 1.5, radius, angle), material)
        own = tests["notch"] == notch
        table["energy"][own] = solution.energy(table["stress_range"][own])
    table["ours"] = np.round(notch_energy.life(table["energy"], material))
    table["ours / tested"] = np.round(table["ours"] / table["tested"], 2)
    lives = {
        f"{notch} notch, {role}": (table["tested"][own], table["ours"][own])
        for notch, role in (("U", "fitted"), ("V", "predicted"))
        if (own := tests["notch"] == notch).any()
    }
    note = (
        "The law is fitted to the U tests, so only the V tests check it. No prediction is "
        "published as numbers. V lives at one load differ by a factor of 6.2, so no curve can "
        "meet them all."
    )
    units = "The gross stress range is in MPa, and the energy range in MJ/m³."
    title = "Grooved ZK60 bars, by averaged energy"
    return Case(title, table, [*scores(lives), note], lives, other_units=units, tests=tests.rows)


def crack_angles() -> Case:
    from .. import multiaxial

    tests = published("az31bf-crack-angles")
    stresses = {name: tests[name] for name in ("s22", "s23", "s33")}
    ours = multiaxial.crack_angle(
        **stresses,
        beta_axial=tests["beta_axial"],
        beta_torsion=tests["beta_torsion"],
        phase=180 * (tests["path_label"] == "P"),
    )
    principal = multiaxial.principal_angle(**stresses)
    agrees = np.abs(ours - tests["printed_degrees"]) <= _ANGLE_TOLERANCE
    names = np.array(
        [
            f"{label} {stress:g}"
            for label, stress in zip(tests["path_label"], tests["von_mises"], strict=True)
        ]
    )
    table = Table(
        row=names,
        measured=tests["measured_degrees"],
        printed=tests["printed_degrees"],
        ours=ours.round(2),
        reproduces=np.where(agrees, "yes", "NO"),
        principal=principal.round(2),
    )
    findings = [
        f"{agrees.sum()} of {len(agrees)} printed angles reproduce to {_ANGLE_TOLERANCE}°. Not "
        f"reproducing: {', '.join(names[~agrees]) or 'none'}.",
        "That takes a phase of 0° for the rows labelled NP and 180° for those labelled P, chosen "
        "to match them: the labels look swapped.",
        "The principal direction needs no β, and is within "
        f"{np.abs(principal - table['measured']).max():.2f}° of every measurement.",
    ]
    return Case("Crack angles of AZ31B-F, degrees", table, findings, {})


CASES: dict[str, Callable[[], Case]] = {
    "smooth": smooth,
    "notch-strains": notch_strains,
    "notch-lives": notch_lives,
    "zk60": zk60,
    "crack-angles": crack_angles,
}
