"""A material's numbers as the rows of a kernel model. Any number may be an array of samples."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from .._doubts.reach import FAR_BELOW, ROUND_OFF
from .._kernels.physics import layout as at
from .._kernels.physics.cyclic_curve import GAUSS_NODES, GAUSS_WEIGHTS
from .._kernels.physics.dallmeier import DILOGARITHM_SERIES, PSEUDO_WIDTH
from .._kernels.simd.lanes import WIDTH
from .._material import part, scatter
from .._material.checks import plastic_points
from .._support.arrays import Floats, aligned_empty
from .options import Options

Number: TypeAlias = Any  # a float, an array of samples, or a stand-in that records arithmetic
Numbers: TypeAlias = Mapping[str, Number]  # by dotted path; a list is a tuple of numbers
Terms: TypeAlias = list[tuple[Number, Number]]  # of a life curve: A and b

_HARMFUL_CYCLES = 1e6


def empty_rows(samples: int, dtype: DTypeLike = np.float64) -> Floats:
    return np.zeros((at.CURVES, samples), dtype)


def _dtype_for(numbers: Numbers) -> DTypeLike:
    """Floats, unless a number is a stand-in that records the arithmetic."""
    for value in numbers.values():
        for entry in value if type(value) is tuple else [value]:
            if not isinstance(entry, str | float | int | np.ndarray):
                return object
    return np.float64


def in_lanes(rows: Floats) -> Floats:
    """One model for each WIDTH samples. The last sample fills the spare lanes."""
    blocks = -(-rows.shape[1] // WIDTH)
    models = aligned_empty(blocks, len(rows), WIDTH)
    columns = np.minimum(np.arange(blocks * WIDTH), rows.shape[1] - 1)
    models[:] = rows[:, columns].reshape(len(rows), blocks, WIDTH).swapaxes(0, 1)
    return models


def stress_rows(
    numbers: Numbers,
    rule: int,
    plane_strain: bool = False,
    published: bool = False,
    samples: int = 1,
) -> Floats:
    """The rows for stress and strain, cyclic curves included."""
    rows = empty_rows(samples, _dtype_for(numbers))
    poisson = numbers.get("elastic.poisson", 0.0)
    rows[at.RULE] = rule
    rows[at.PLANE_STRAIN] = plane_strain
    rows[at.PUBLISHED] = published
    rows[at.MODULUS] = numbers["elastic.modulus"]
    rows[at.POISSON] = poisson
    rows[at.NOTCH_FACTOR] = np.sqrt(1 - poisson * poisson) if plane_strain and not published else 1
    if plane_strain:
        rows[at.ELASTIC_CONSTRAINT] = (
            poisson * (1 - 2 * poisson) / (1 - poisson + poisson * poisson)
        )
    rows[at.BRANCH] = at.MASING
    if numbers.get("hysteresis.model") == "dallmeier":
        set_dallmeier(rows, numbers)
    tension = _curve(numbers, "cyclic_curve.tension", rows)
    own = "cyclic_curve.compression.K" in numbers or "cyclic_curve.compression.strain" in numbers
    compression = _curve(numbers, "cyclic_curve.compression", rows) if own else tension
    rows[at.TWO_CURVES] = own and numbers.get("hysteresis.model") == "dallmeier"
    rows[at.SEGMENTS] = len(tension)
    rows[at.SEGMENTS + 1] = len(compression)
    return np.concatenate([rows, *tension, *compression])


def set_dallmeier(rows: Floats, numbers: Numbers) -> None:
    rows[at.BRANCH] = at.DALLMEIER
    rows[at.PSEUDO_SLOPE] = numbers["hysteresis.pseudo_slope"]
    rows[at.TWIN_STRAIN] = numbers["hysteresis.twin_strain"]
    rows[at.TWIN_RATE] = 2 / numbers["hysteresis.twin_width"]
    rows[at.TWIN_STRESS] = numbers["hysteresis.twin_stress"]
    rows[at.MEMORY_RATIO] = numbers["hysteresis.memory_ratio"]
    for side, direction in enumerate(("up", "down")):
        start = -numbers[f"hysteresis.pseudo_stress_{direction}"] / PSEUDO_WIDTH
        growth = np.exp(start)
        softplus = np.log1p(growth)
        square = softplus * softplus
        series = 0.0
        for coefficient in reversed(DILOGARITHM_SERIES):
            series = series * square + coefficient
        rows[at.PSEUDO_START + side] = start
        rows[at.PSEUDO_SHARE + side] = growth / (1 + growth)
        rows[at.PSEUDO_SOFTPLUS + side] = softplus
        rows[at.PSEUDO_INTEGRAL + side] = softplus * (softplus / 4 + series)


def life_terms(numbers: Numbers, model: str) -> Terms:
    """The part's life curve as a list of (A, b) in A·(2N)^b.

    The terms add up, but for P_RAM, whose two are the lines before and beyond its knee.
    """
    return of_part(numbers, _specimen_terms(numbers, model), squared=model in _SQUARED)


def of_part(numbers: Numbers, terms: Terms, squared: bool = False) -> Terms:
    """A specimen's life curve, lowered by the part's roughness and shortened by its damage sum.

    A parameter that is `squared`, a stress times a strain, takes the surface factor twice.
    """
    factor = part.surface_factor(numbers) ** (2 if squared else 1)
    allowed = part.damage_sum(numbers)
    return [(a * factor * allowed**-b, b) for a, b in terms]


def _specimen_terms(numbers: Numbers, model: str) -> Terms:
    table = f"life.{model}"
    if model == "p-ram":
        knee = numbers[f"{table}.knee_parameter"]
        reversals = 2 * numbers[f"{table}.knee_cycles"]
        return [(knee * reversals**-b, b) for b in numbers[f"{table}.exponents"]]
    if f"{table}.coefficients" in numbers:
        return list(
            zip(numbers[f"{table}.coefficients"], numbers[f"{table}.exponents"], strict=True)
        )
    if f"{table}.C" in numbers:
        m = numbers[f"{table}.m"]
        return [(numbers[f"{table}.C"] * 2**m, -m)]
    strength, b, ductility, c = (
        numbers[f"life.coffin-manson.{kind}_{part}"]
        for kind in ("strength", "ductility")
        for part in ("coefficient", "exponent")
    )
    elastic = strength / numbers["elastic.modulus"]
    if model == "swt":
        return [(strength * elastic, 2 * b), (strength * ductility, b + c)]
    return [(elastic, b), (ductility, c)]


PARAMETERS = {
    "coffin-manson": at.AMPLITUDE, "swt": at.SWT, "plastic-energy": at.PLASTIC_ENERGY,
    "jahed-varvani": at.TOTAL_ENERGY, "total-energy": at.TOTAL_ENERGY,
    "morrow": at.MORROW, "p-ram": at.P_RAM,
}  # fmt: skip
_SQUARED = ("swt", "plastic-energy", "jahed-varvani", "total-energy")


def set_life(rows: Floats, terms: Terms, parameter: int = at.AMPLITUDE) -> None:
    rows[at.PARAMETER] = parameter
    rows[at.POWER_LAW] = len(terms) == 1
    rows[at.TWO_SLOPES] = parameter == at.P_RAM
    for term, (coefficient, exponent) in enumerate(terms):
        rows[at.LIFE_LOG_COEFFICIENT + term] = np.log(coefficient)
        rows[at.LIFE_EXPONENT + term] = exponent


def set_mean_stress(rows: Floats, numbers: Numbers, model: str) -> None:
    if model == "morrow":
        strength = numbers["life.coffin-manson.strength_coefficient"]
        rows[at.MEAN_STRESS] = rows[at.MEAN_STRESS + 1] = 1 / strength
    elif model == "p-ram":
        in_tension = numbers["life.p-ram.mean_stress_sensitivity"]
        for side, sensitivity in enumerate((in_tension, in_tension / 3)):
            rows[at.MEAN_STRESS + side] = sensitivity * (sensitivity + 2)


def life_band(numbers: Numbers, options: Options) -> scatter.Band:
    """How the life that the options ask for lies to the curve of `life_terms`."""
    if not options.needs_scatter:
        return scatter.Band(0.0)
    table = f"life.{options.model}"
    probability = options.probability or scatter.curve_probability(numbers, table)
    band = scatter.life_band(numbers, table, probability, options.confidence)
    return band._replace(centre=band.centre + np.log(part.damage_sum(numbers)))


def set_band(rows: Floats, band: scatter.Band) -> None:
    """Move the life curve that `set_life` wrote."""
    for term in range(2):
        rows[at.LIFE_LOG_COEFFICIENT + term] -= rows[at.LIFE_EXPONENT + term] * band.shift
    rows[at.LOWER_LIMIT] = np.any(band.floor) or np.any(band.growth)
    rows[at.LIMIT_FLOOR] = band.floor
    rows[at.LIMIT_GROWTH] = band.growth
    rows[at.LIMIT_CENTRE] = band.centre + band.shift + np.log(2)


def _harmful_amplitude(numbers: Numbers, model: str, terms: Terms) -> Number:
    """By swt, that of an elastic loop with no mean stress which lasts _HARMFUL_CYCLES."""
    if model != "swt":
        return np.inf
    parameter = sum(a * (2 * _HARMFUL_CYCLES) ** b for a, b in terms)
    return np.sqrt(parameter / numbers["elastic.modulus"])


def model_rows(
    numbers: Numbers, rule: int, plane_strain: bool, options: Options, samples: int
) -> Floats:
    """All the rows, for checked options."""
    model = str(options.model)
    rows = stress_rows(numbers, rule, plane_strain, options.published, samples)
    terms = life_terms(numbers, model)
    set_life(rows, terms, PARAMETERS[model])
    set_mean_stress(rows, numbers, model)
    set_band(rows, life_band(numbers, options))
    least_tested = numbers.get("tested_range.strain_amplitude", (0.0,))[0]
    rows[at.SMALL_AMPLITUDE] = FAR_BELOW / ROUND_OFF * least_tested
    rows[at.HARMFUL_AMPLITUDE] = _harmful_amplitude(numbers, model, terms)
    return rows


def _curve(numbers: Numbers, table: str, rows: Floats) -> Floats:
    """The segments of a cyclic curve, shaped (segments, SEGMENT_ROWS, samples of `rows`)."""
    samples = rows.shape[1]
    if f"{table}.K" in numbers:
        segments = np.zeros((1, at.SEGMENT_ROWS, samples), rows.dtype)
        segments[0, at.KNOT] = np.log(numbers[f"{table}.K"])
        segments[0, at.CUBIC + 1] = 1 / numbers[f"{table}.n"]
        return segments
    inputs = np.broadcast_arrays(
        numbers["elastic.modulus"], *numbers[f"{table}.strain"], *numbers[f"{table}.stress"]
    )
    distinct, which = np.unique(np.reshape(inputs, (len(inputs), -1)), axis=1, return_inverse=True)
    size = len(inputs) // 2
    curves = [
        _measured(*plastic_points(table, case[1 : 1 + size], case[1 + size :], case[0]))
        for case in distinct.T
    ]
    longest = np.arange(max(map(len, curves)))
    padded = np.stack([curve[np.minimum(longest, len(curve) - 1)] for curve in curves], axis=-1)
    return padded[..., np.broadcast_to(which.ravel(), samples)]


def _measured(stress: Floats, plastic: Floats) -> Floats:
    """A monotone cubic through ln ε_p against ln σ, with a power law beyond either end."""
    from scipy.interpolate import CubicHermiteSpline, PchipInterpolator

    t = np.log(stress)
    level = np.log(plastic)
    chords = np.diff(level) / np.diff(t)
    slopes = PchipInterpolator(t, level)(t, 1)
    slopes[0] = chords[0]
    slopes[-1] = chords[-1]
    spline = CubicHermiteSpline(t, level, slopes)
    # Pieces over which the integrand grows at most e-fold, where the Gauss rule is exact to 1e-12.
    pieces = np.ceil(np.diff(level + t)).astype(int)
    knots = np.concatenate(
        [*map(np.linspace, t[:-1], t[1:], pieces, [False] * len(pieces)), t[-1:]]
    )
    cubics = np.column_stack(
        [spline(knots, order) / factorial for order, factorial in enumerate((1, 1, 2, 6))]
    )
    cubics[-1, 2:] = 0
    nodes = knots[:-1, None] + np.diff(knots)[:, None] * GAUSS_NODES
    first_power = max(chords[0], 1.0)  # a lower power would start with infinite compliance
    areas = np.exp(spline(nodes) + nodes) @ GAUSS_WEIGHTS * np.diff(knots)
    areas = np.cumsum([plastic[0] * stress[0] / (1 + first_power), *areas])
    return np.vstack(
        [[t[0], level[0], first_power, 0, 0, areas[0]], np.column_stack([knots, cubics, areas])]
    )
