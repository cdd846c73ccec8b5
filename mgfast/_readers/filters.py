"""High-pass and low-pass filters, which move no peak in time."""

from collections.abc import Callable

import numpy as np

from .._doubts import warn
from .._support.arrays import Floats, Integers
from .._support.digits import percent, significant
from .._support.errors import InputError, explains_memory, positive
from .clock import Time
from .conversion import Signal

_ORDER = 4
_SETTLING = 6  # periods of the cut-off, by which each end is extended
_LEAST_LEFT = 0.4  # of the range
_MOST_DRIFT = 2  # steps, by which a rounded time may leave an even one


def _sample_rate(clock: Callable[[], Time], rows: Integers | None, label: str) -> float:
    try:
        time = clock()
    except InputError as error:
        raise InputError(f"A filter needs the sample rate. {error}") from None
    places = np.arange(len(time.seconds)) if rows is None else rows - rows[0]
    elapsed = time.seconds - time.seconds[0]
    step = elapsed[-1] / places[-1]
    if np.abs(elapsed - step * places).max() > _MOST_DRIFT * step:
        steps = np.diff(elapsed) / np.diff(places)
        raise InputError(
            f"A filter needs even steps of time, but those of {label} go from {steps.min():.3g} to "
            f"{steps.max():.3g} s, the longest after sample {places[steps.argmax()]:,}. Resample "
            "it, or split the file at its pauses."
        )
    if time.lacks_unit:
        warn(
            "time",
            f"The time of {label} states no unit, so the filter takes its rate for {1 / step:.6g} "
            'Hz. Write the unit in the header, as in "time (s)".',
        )
    return float(1 / step)


def _passed(values: Floats, kind: str, cut_off: float, rate: float) -> Floats:
    """Butterworth's filter, forward and back. At the cut-off, half of an amplitude is left."""
    from scipy import signal

    slowest = rate / len(values)
    if not slowest / 2 <= cut_off < rate / 2:
        raise InputError(
            f"{kind} is {cut_off:g} Hz, but this record holds only {slowest / 2:.3g} to "
            f"{rate / 2:.6g} Hz, which is half its sample rate. Give a frequency between those."
        )
    sections = signal.butter(_ORDER, cut_off, kind, fs=rate, output="sos")
    padding = min(round(_SETTLING * rate / cut_off), len(values) - 1)
    # SciPy's own padding turns the signal about its last sample, which shifts the mean there.
    return np.asarray(signal.sosfiltfilt(sections, values, padtype="even", padlen=padding))


@explains_memory("Filtering this record", "Filter it in parts, or leave the filter out.")
def filtered(
    signal: Signal, clock: Callable[[], Time], rows: Integers | None, highpass: float | None,
    lowpass: float | None,
) -> tuple[Floats, str]:  # fmt: skip
    """The values, and a note of what that changed."""
    given = {"highpass": highpass, "lowpass": lowpass}
    hertz = {
        kind: positive(kind, at, "It is in Hz.") for kind, at in given.items() if at is not None
    }
    if hertz.get("highpass", 0) >= hertz.get("lowpass", np.inf):
        raise InputError("highpass must lie below lowpass, or nothing is left. Swap them.")
    rate = _sample_rate(clock, rows, signal.label)
    values = signal.values
    for kind, cut_off in hertz.items():
        values = _passed(values, kind, cut_off, rate)
    applied = " and ".join(f"a {kind} at {cut_off:g} Hz" for kind, cut_off in hertz.items())
    left = np.ptp(values) / (np.ptp(signal.values) or 1)
    if left < _LEAST_LEFT:
        warn(
            "left-out",
            f"The filter leaves {percent(left)} of the range of {signal.label}. If the rest is "
            "real load, the life is far too long. Check the frequency, in Hz.",
        )
    note = f"Filtered by {applied}, which leaves {percent(left)} of the range"
    if highpass is not None:
        mean = f"{significant(float(signal.values.mean()), 3)} {signal.unit}".strip()
        note += f", and removes the mean of {mean.replace(' fraction', '')}"
    return values, f"{note}."
