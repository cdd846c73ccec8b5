"""Simulated series of fatigue tests on synthetic metals, for judging the life-curve fits.

`python tests/series.py errors 300` and `python tests/series.py coverage 1000` print the figures
that docs/fitting.md sums up.
"""

import functools
import itertools
import sys
import warnings

import numpy as np
from scipy import stats

import mgfast as mg

SCATTER = 0.35
STRESS_NOISE = 0.02
BETA = np.pi / (SCATTER * 6**0.5)  # the Weibull shape with the same deviation of ln N


def masing(name, modulus, strength, b, ductility, c):
    """A metal whose cyclic curve follows from its life curve, so that all models can be right."""
    keys = (
        "strength_coefficient",
        "strength_exponent",
        "ductility_coefficient",
        "ductility_exponent",
    )
    return mg.Material(
        {
            "name": name,
            "elastic": {"modulus": modulus, "poisson": 0.3},
            "cyclic_curve": {"tension": {"K": strength / ductility ** (b / c), "n": b / c}},
            "hysteresis": {"model": "masing"},
            "life": {"coffin-manson": dict(zip(keys, (strength, b, ductility, c), strict=True))},
        }
    )


# Made-up constants of a usual size. None is among the curves that the prior is made of.
METALS = {
    metal.name: (metal, levels)
    for metal, levels in (
        (masing("steel", 205_000, 1000, -0.11, 0.4, -0.52), [0.002, 0.0035, 0.006, 0.01]),
        (masing("aluminium", 71_000, 900, -0.12, 0.2, -0.75), [0.004, 0.006, 0.009, 0.015]),
        (masing("magnesium", 44_500, 420, -0.14, 0.5, -0.75), [0.003, 0.005, 0.009, 0.015]),
    )
}
DATA = ("stresses", "cyclic curve", "lives alone")


@functools.cache
def true_life(material, amplitude):
    return mg.life([amplitude, -amplitude], material, model=material.life_models[-1])


@functools.cache
def true_stress(material, amplitude):
    return mg.analyze([amplitude, -amplitude], material).loops["stress_max"][0]


def drawn_tests(material, amplitudes, generator, stresses=True):
    """Weibull lives if the material's last model is a power law, and else log-normal ones."""
    amplitudes, count = np.array(amplitudes), len(amplitudes)
    weibull = material.life_models[-1].endswith("energy")
    luck = generator.weibull(BETA, count) if weibull else generator.lognormal(0, SCATTER, count)
    lives = [true_life(material, amplitude) for amplitude in amplitudes]
    tests = {"strain_amplitude": amplitudes, "cycles": lives * luck}
    if stresses:
        tips = [true_stress(material, amplitude) for amplitude in amplitudes]
        stress = tips * generator.lognormal(0, STRESS_NOISE, count)
        stress = np.minimum(stress, material["elastic.modulus"] * amplitudes)
        tests |= {"stress_max": stress, "stress_min": -stress}
    return tests


def fitted(material, tests, data):
    """The fitted material. From lives alone, it is given the true cyclic curve after the fit."""
    if data != "lives alone":
        return mg.fit_material(lives=tests, base=material).material
    found = mg.fit_material(lives=tests, modulus=material["elastic.modulus"]).material
    return found.replace({name: material[name] for name in ("cyclic_curve.tension", "hysteresis")})


def fits(material, levels, data, count, repeats=2, stop=np.inf):
    """Materials fitted to `count` seeded series. A test is stopped unbroken at `stop` cycles."""
    generator = np.random.default_rng(0)
    for _ in range(count):
        tests = drawn_tests(material, np.repeat(levels, repeats), generator, data == "stresses")
        tests |= {"cycles": tests["cycles"].clip(0, stop), "runout": tests["cycles"] > stop}
        yield fitted(material, tests, data)


def with_weibull_lives(material):
    """The same metal, whose plastic energy gives the life by a power law with Weibull scatter."""
    curve = material["life.coffin-manson"]
    m = -curve["strength_exponent"] - curve["ductility_exponent"]
    loop = mg.analyze([0.01, -0.01], material)
    law = {"C": loop.loops["plastic_energy"][0] * loop.life**m, "m": m, "beta": BETA}
    return material.replace({"life.plastic-energy": law})


def places(levels):
    """The highest amplitude, the middle, the lowest, and three quarters of that."""
    return [levels[-1], np.sqrt(levels[0] * levels[-1]), levels[0], 0.75 * levels[0]]


def errors(found, material, amplitudes, model=None):
    """ln(fitted life / true life), for each fitted material and each amplitude."""
    truth = [true_life(material, a) for a in amplitudes]
    lives = [[mg.life([a, -a], one, model=model) for a in amplitudes] for one in found]
    return np.log(np.array(lives).clip(1e-300, 1e300) / truth)


def coverage(found, material, amplitudes, probability, model):
    """At each amplitude, the share of the 90 % limits that lie below the true life."""
    if "life.plastic-energy" in material:
        factor = stats.weibull_min(BETA).ppf(probability)
    else:
        factor = stats.lognorm(SCATTER).ppf(probability)
    truth = [factor * true_life(material, a) for a in amplitudes]
    asked = {"model": model, "probability": probability, "confidence": 0.9}
    limits = [[mg.life([a, -a], one, **asked) for a in amplitudes] for one in found]
    return np.mean(np.array(limits) <= truth, axis=0)


def print_errors(count):
    for (name, (material, levels)), data in itertools.product(METALS.items(), DATA):
        found = list(fits(material, levels, data, count))
        for model in found[0].life_models:
            having = [one for one in found if model in one.life_models]
            missed = errors(having, material, [*levels, 0.75 * levels[0]], model)
            print(
                f"{name:10} {data:13} {model:15} "
                f"ten times too long {np.mean(missed[:, -1] > np.log(10)):6.1%}   "
                f"rms within {np.sqrt(np.mean(missed[:, :-1] ** 2)):.3f}",
                flush=True,
            )


def print_coverage(count):
    for name, (metal, levels) in METALS.items():
        weibull = with_weibull_lives(metal)
        for label, material, data, stop, models in (
            ("stresses", metal, "stresses", np.inf, ["jahed-varvani", "swt", "total-energy"]),
            ("cyclic curve", metal, "cyclic curve", np.inf, ["swt"]),
            ("lives alone", metal, "lives alone", np.inf, ["coffin-manson"]),
            ("run-outs", metal, "cyclic curve", true_life(metal, levels[0]), ["swt"]),
            ("Weibull", weibull, "stresses", np.inf, ["plastic-energy"]),
        ):
            found = list(fits(material, levels, data, count, stop=stop))
            for model in models:
                held = [coverage(found, material, places(levels), p, model) for p in (0.5, 0.05)]
                print(f"{name:10} {label:13} {model:15}", *np.round(held, 3) * 100, flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", mg.FatigueWarning)
    {"errors": print_errors, "coverage": print_coverage}[sys.argv[1]](int(sys.argv[2]))
