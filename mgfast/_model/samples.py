"""The samples of a sweep: what may vary, and which samples are impossible."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import cast

import numpy as np

from .._doubts import warn
from .._kernels.physics import layout
from .._material import Material, schema
from .._material.checks import plastic_points
from .._support.arrays import Floats, index_label, real_array
from .._support.errors import InputError, number, unknown
from .control import KT_HINT, KT_RANGE, load_limit, overload
from .options import life_table
from .packing import Numbers
from .setup import STRESS_TABLES, Setup

MAX_SAMPLES = 100_000_000
LOAD_KEYS = ("scale", "offset", "kt")
_ANY = schema.Number(-1e300, 1e300)

Samples = dict[str, Floats]  # flat arrays of one length, by `vary` key
Extremes = tuple[float, float]  # the highest and the lowest sample of a history


def rule_for(setup: Setup, key: str) -> schema.Number:
    """The valid range of one `vary` key."""
    if key == "kt" and setup.rule >= layout.NEUBER and not setup.is_nominal:
        raise InputError("A local stress already holds its Kt. Vary scale in place of kt.")
    if key == "kt" and not setup.is_nominal:
        raise InputError(
            "Varying kt needs a notch. Give control=Notch(kt=...), with nominal stress as the "
            "history."
        )
    if key in LOAD_KEYS:
        return schema.Number(*KT_RANGE, KT_HINT) if key == "kt" else _ANY
    material = setup.material
    try:
        path, _ = material._locate(key)
    except InputError:
        numbers = [path for path, value in material._entries.items() if not isinstance(value, str)]
        raise unknown("vary key", key, [*LOAD_KEYS, *numbers]) from None
    if isinstance(material[key], str):
        raise InputError(f"{key} is text. Only numbers can vary.")
    if isinstance(material[key], tuple):
        raise InputError(f"{key} is a list. Vary one entry, such as '{key}.0'.")
    table, _, name = path.rpartition(".")
    return schema.TABLES[table][name]


def check_keys(setup: Setup, keys: Iterable[str], draws_scatter: bool = False) -> None:
    """Refuse unknown keys, and warn of numbers that this analysis never reads."""
    material, options = setup.material, setup.options
    read = [*LOAD_KEYS, "elastic.modulus", *STRESS_TABLES, life_table(material, setup.model)]
    read.append("part.")
    if setup.plane_strain:
        read.append("elastic.poisson")
    if material["hysteresis.model"] == "dallmeier":
        read.append("cyclic_curve.compression")
    unread = [] if options.needs_scatter or draws_scatter else ["beta", "scatter"]
    if options.confidence is None:
        unread += schema.LIMIT_KEYS
    for key in keys:
        rule_for(setup, key)
        if key == "strength.tensile" and "part.roughness" in material:
            warn(
                "no-effect",
                f"{key} changes only the effect of roughness, and none of the material's curves.",
            )
        elif not key.startswith(tuple(read)) or key.rpartition(".")[2] in unread:
            hint = f" The life model is {setup.model}; choose another with model."
            warn(
                "no-effect",
                f"{key} has no effect on this analysis.{hint if key.startswith('life.') else ''}",
            )


def flattened(setup: Setup, vary: object) -> tuple[Samples, tuple[int, ...]]:
    """The arrays of `vary` broadcast together, and their shape."""
    if not isinstance(vary, Mapping):
        raise InputError('vary must be a dict of arrays, such as {"scale": [0.9, 1.0, 1.1]}.')
    check_keys(setup, vary)
    arrays = {key: real_array(f"vary[{key!r}]", values) for key, values in vary.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{key} {array.shape}" for key, array in arrays.items())
        raise InputError(
            f"The arrays in vary do not broadcast: {shapes}. For a grid, give each its own axis: "
            "a[:, None]."
        ) from None
    check_count(math.prod(shape))
    return {
        key: np.broadcast_to(array.astype(np.float64, copy=False), shape).ravel()
        for key, array in arrays.items()
    }, shape


def check_count(samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"{samples:,} samples are above the limit of {MAX_SAMPLES:,}. Split the study."
        )


def numbers_of(material: Material, samples: Samples) -> Numbers:
    """The material's numbers, with arrays in place of those that vary."""
    numbers = dict(cast(Numbers, material._entries))
    for key in samples.keys() - LOAD_KEYS:
        path, index = material._locate(key)
        if index is None:
            numbers[path] = samples[key]
        else:
            numbers[path] = (*numbers[path][:index], samples[key], *numbers[path][index + 1 :])
    return numbers


def extreme_loads(extremes: Extremes, samples: Samples, count: int) -> tuple[Floats, Floats]:
    """The highest and the lowest load of each sample, without Kt."""
    scale = np.broadcast_to(samples.get("scale", 1.0), count)
    offset = samples.get("offset", 0.0)
    with np.errstate(all="ignore"):
        at_high, at_low = (extreme * scale + offset for extreme in extremes)
    return np.maximum(at_high, at_low), np.minimum(at_high, at_low)


def impossible(setup: Setup, extremes: Extremes, samples: Samples, count: int) -> dict[int, str]:
    """The reason why each impossible sample is so, by its flat index."""
    reasons: dict[int, str] = {}

    def record(
        index: int, check: Callable[..., object], *arguments: object, **keywords: str
    ) -> None:
        try:
            check(*arguments, **keywords)
        except InputError as error:
            reasons.setdefault(index, str(error))

    for key, values in samples.items():
        rule = rule_for(setup, key)
        for index in np.flatnonzero(rule.outside(values)).tolist():
            record(index, number, key, values[index], rule.low, rule.high, hint=rule.hint)
    numbers = numbers_of(setup.material, samples)
    moduli = np.broadcast_to(numbers["elastic.modulus"], count)
    for table in schema.CURVE_TABLES:
        if f"{table}.strain" in numbers and any(
            key.startswith((table, "elastic.modulus")) for key in samples
        ):
            strains, stresses = (
                np.column_stack([np.broadcast_to(v, count) for v in numbers[f"{table}.{name}"]])
                for name in ("strain", "stress")
            )
            for index in sorted(set(range(count)) - reasons.keys()):
                record(index, plastic_points, table, strains[index], stresses[index], moduli[index])
    highest, lowest = extreme_loads(extremes, samples, count)
    peaks = np.maximum(highest, -lowest)
    for index in np.flatnonzero(~(peaks <= load_limit(setup.rule, moduli))).tolist():
        reasons.setdefault(index, overload(setup.rule, peaks[index], moduli[index]))
    return dict(sorted(reasons.items()))


def listed(reasons: dict[int, str], shape: tuple[int, ...]) -> str:
    lines = [
        f"  sample {index_label(index, shape)}: {reasons[index]}" for index in list(reasons)[:5]
    ]
    return f"{len(reasons):,} of {math.prod(shape):,} samples are impossible:\n" + "\n".join(
        lines + ["  …"] * (len(reasons) > 5)
    )
