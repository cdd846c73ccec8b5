"""What a tolerance of 1 % gains, and what it costs in accuracy."""

import numpy as np
import pytest
from scipy import stats
from signals import KINDS, loads_for, signal_of

import mgfast as mg

from support import ASYMMETRIC, STEEL, ZEK, noise

pytestmark = pytest.mark.filterwarnings("ignore::mgfast.FatigueWarning")


def white(score, reversals):
    return noise(int(1.5 * reversals) if score.timed else 30_000, 0.008)


@pytest.mark.parametrize(("reversals", "target"), [(1e6, 40), (1e7, 250)])
def test_sweep(score, reversals, target):
    signal = white(score, reversals)
    short, whole = mg.prepare(signal, 0.01), mg.prepare(signal)

    def sweep(history, samples):
        vary = {"hysteresis.twin_stress": np.linspace(-180, -140, samples)}
        return lambda: mg.sweep(history, ZEK, vary=vary, workers=1)

    label = f"sweep at 1 %, {reversals:,.0f} reversals, than the exact one"
    score.ratio(label, sweep(short, 320), sweep(whole, 32), speedup=target, factor=0.1, rounds=3)
    score.figure("  turning points kept", 2 * mg.rainflow(short, "repeat").rows, "")


def test_life_function(score):
    signal, keys, x = white(score, 1e6), ["scale", "hysteresis.twin_stress"], [1.0, -160.0]
    short = mg.life_function(mg.prepare(signal, 0.01), ZEK, keys=keys)
    whole = mg.life_function(signal, ZEK, keys=keys)
    score.ratio(
        "life_function at 1 %, 1e6 reversals, than the exact one",
        lambda: [short(x) for _ in range(20)],
        lambda: whole(x),
        speedup=40,
        factor=1 / 20,
    )


def test_monte_carlo(score):
    signal = white(score, 1e6) * 8000
    vary = {"scale": stats.lognorm(0.05), "hysteresis.twin_stress": stats.norm(-161, 8)}
    samples = 100_000 if score.timed else 16

    def study():
        short = mg.prepare(signal, 0.01)
        return mg.monte_carlo(short, ZEK, mg.Notch(2.5), vary, samples=samples, workers=1)

    label = "100,000 Monte Carlo samples of 1e6 reversals, at 1 %"
    score.figure(label, score.seconds(study, 1), "s", at_most=60)


def test_errors(score):
    """Sixteen loads for each kind of signal and each of these."""
    softer = ZEK.replace({"hysteresis.twin_stress": -90, "hysteresis.twin_width": 12})
    notch = mg.Notch(2, "glinka", True)
    cases = [
        (ZEK, "strain", "jahed-varvani"), (ZEK, mg.Notch(2.5), "swt"), (softer, "strain", "swt"),
        (ASYMMETRIC, "stress", "jahed-varvani"), (STEEL, "strain", "swt"), (STEEL, notch, "morrow"),
        (mg.load_material("steel:600"), mg.Notch(2.5), "p-ram"),
    ]  # fmt: skip
    errors = []

    def measure():
        for seed, kind in enumerate(KINDS):
            whole = mg.prepare(signal_of(kind, 1_500_000 if score.timed else 60_000, seed))
            short = mg.prepare(whole, 0.01)
            for material, control, model in cases:
                job = material, control, loads_for(material, control, seed)
                found, exact = (mg.sweep(each, *job, model=model) for each in (short, whole))
                errors.extend(100 * np.abs(found[found != exact] / exact[found != exact] - 1))

    score.seconds(measure, 1)
    score.figure("largest error of 896 lives at 1 %", max(errors), "%", at_most=1)
    score.figure("  their median", np.median(errors), "%")
