"""Steels under the three measured SAE vehicle histories, which may not be shipped with mgfast."""

from pathlib import Path

import numpy as np

from .._life.analyze import life
from .._material import Material, estimate_material, load_material
from .._model.control import Notch
from .._readers.recording import read_history
from .._support.arrays import Floats
from .._support.digits import significant
from .._support.errors import InputError
from .._support.table import Table
from .cases import Case, Lives, published, scores

# The points of each history, and its least and greatest value.
_HISTORIES = {
    "transmission": (1708, -495, 999),
    "suspension": (2506, -999, 357),
    "bracket": (5936, -999, 738),
}
_KT, _MPA_PER_KN = 3.0, 11.2
_RULES = ("neuber", "glinka")


def _history(folder: Path, name: str) -> Floats:
    """With a largest magnitude of 1."""
    paths = [folder / f"sae_{name}{suffix}" for suffix in (".txt", ".csv")]
    path = next(filter(Path.is_file, paths), None)
    if path is None:
        raise InputError(f"{folder} has no {paths[0].name} or {paths[1].name}. Put it there.")
    loads, (points, least, greatest) = read_history(path), _HISTORIES[name]
    if (len(loads), loads.min(), loads.max()) != _HISTORIES[name]:
        raise InputError(
            f"{path} has {len(loads)} points from {loads.min():g} to {loads.max():g}, but the SAE "
            f"{name} history has {points} from {least} to {greatest}. Give that history, unscaled."
        )
    return loads / max(greatest, -least)


def _constants(steel: str) -> dict[str, Material]:
    """Each is used with its default life model."""
    tested = load_material(steel)
    strength = tested["strength.tensile"]
    return {
        "published": tested,
        "FKM": estimate_material("steel", strength, "fkm"),
        "uniform": estimate_material("steel", strength, "uniform"),
    }


def _rounded(lives: Floats) -> Floats:
    return np.array([float(f"{blocks:.3g}") for blocks in lives])


def keyhole(folder: Path) -> Case:
    every = published("sae-keyhole-lives")
    tests = every.select(~np.isnan(every["blocks_to_crack"]))
    histories = {name: _history(folder, name) for name in _HISTORIES}
    steels = {name: _constants(name) for name in set(tests["material"].tolist())}
    predicted: dict[str, list[float]] = {}
    for steel, history, load in zip(
        tests["material"], tests["history"], tests["peak_load_kN"], strict=True
    ):
        nominal = histories[history] * abs(load) * _MPA_PER_KN
        for constants, material in steels[steel].items():
            for rule in _RULES:
                blocks = life(nominal, material, Notch(_KT, rule))
                predicted.setdefault(f"{constants}, {rule}", []).append(blocks)
    tested = tests["blocks_to_crack"]
    lives: Lives = {name: (tested, np.array(blocks)) for name, blocks in predicted.items()}
    table = Table({name: tests[name] for name in ("test", "material", "history")})
    table |= {"peak, kN": tests["peak_load_kN"], "tested": tested}
    table |= {name: _rounded(blocks) for name, (_, blocks) in lives.items()}
    notes = [
        "Published constants and the uniform estimate use SWT, and the FKM "
        "estimate uses P_RAM. The estimates know only the tensile strength.",
        "No constant is fitted to these tests. But the FKM estimate with Glinka's rule was chosen "
        "with them in view, so its score is no blind check.",
        "A tested life is the first reading with a crack of 2.54 mm or more, so the crack began "
        f"earlier. {every.rows - tests.rows} further tests have no such reading, and are left out.",
    ]
    return Case(
        "SAE keyhole plates, Kt 3", table, scores(lives) + notes, lives, "blocks", tests=tests.rows
    )


def conle(folder: Path) -> Case:
    tests, material = published("conle-10b20-lives"), load_material("SAE-10B20")
    blocks = [
        _history(folder, name) * peak
        for name, peak in zip(tests["history"], tests["peak_strain"], strict=True)
    ]
    lives: Lives = {
        model: (tests["blocks"], np.array([life(b, material, model=model) for b in blocks]))
        for model in material.life_models
    }
    table = Table(history=tests["history"], tested=tests["blocks"])
    table |= {model: _rounded(predicted) for model, (_, predicted) in lives.items()}
    note = (
        f"The peak strain is {significant(100 * tests['peak_strain'][0])} %. "
        "The specimens have no notch, so no rule is needed. Our source gives no tensile strength, "
        "so only the published constants can be checked."
    )
    return Case(
        "Smooth SAE 10B20, in strain control",
        table,
        [*scores(lives), note],
        lives,
        "blocks",
        tests=tests.rows,
    )
