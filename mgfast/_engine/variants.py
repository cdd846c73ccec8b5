"""A history and a material as a `Problem` for the kernel that follows one variant at a time."""

from collections.abc import Mapping
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .._history.history import History
from .._history.workspace import Workspace
from .._kernels.counting.stretches import add_span
from .._kernels.drivers import variants
from .._kernels.drivers.variants import Counted, Problem, follow_variants, room_for
from .._model.control import load_limit
from .._model.damage import are_worse
from .._model.samples import LOAD_KEYS, Samples, impossible, numbers_of, rule_for
from .._model.setup import Setup
from .._model.tracing import Tape, UntraceableError
from .._support.arrays import Floats
from .._support.errors import InputError
from .solving import loop_weights

Scalar = TypeVar("Scalar", bound=np.generic)

MAX_TURNING_POINTS = 5_000_000  # at about 400 bytes each


def _frozen(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """Compiled callers hold arrays as constants, so all have that one type."""
    array.setflags(write=False)
    return array


def _counted(history: History, from_high: bool) -> Counted:
    spans = history.rotated(from_high)
    points = sum(span.stop - span.start + 1 for span in spans)
    if points > MAX_TURNING_POINTS:
        raise InputError(
            f"history has {points:,} turning points, above the limit of {MAX_TURNING_POINTS:,} "
            "for a life function. Give it prepare(history, tolerance=0.01), or call life()."
        )
    space = Workspace(points)
    for span in spans:
        add_span(
            span.read(), span.offset + span.start, span is spans[-1], space.values, space.links
        )
    weights = np.array([span.weight for span in spans])
    of_loops = loop_weights(history, space).copy()
    return Counted(_frozen(space.values), _frozen(space.links), _frozen(weights), _frozen(of_loops))


class Variants:
    """Follows a history under sets of numbers for `keys`.

    `problem` is None if packing cannot be replayed, as when it must fit a spline through a
    measured curve. Each set is then packed in Python.
    """

    def __init__(self, history: History, setup: Setup, kt: float, keys: tuple[str, ...]) -> None:
        places = [key if key in LOAD_KEYS else setup.material._locate(key) for key in keys]
        if len(set(places)) < len(keys):
            raise InputError(f"keys names a number twice: {', '.join(keys)}. Give each once.")
        self.keys = keys
        self.history = history
        self._setup = setup
        self._kt = kt
        self._sides = _counted(history, True), _counted(history, False)
        self.other_order = history.other_order and Variants(history.other_order, setup, kt, keys)
        rules = [rule_for(setup, key) for key in keys]
        self._ranges = np.array(
            [[rule.low for rule in rules], [rule.high for rule in rules]], float
        )
        # Where a range holds 0, a number's own size is no measure of a small change in it.
        low, high = self._ranges
        self._least_sizes = np.where(low * np.sign(high) <= 0, 1e-2 * (high - low), 0.0)
        tape = Tape(len(keys))
        try:
            self.problem: Problem | None = self._problem(
                tape, dict(zip(keys, tape.inputs, strict=True))
            )
        except UntraceableError:
            self.problem = None

    def __reduce__(self) -> tuple[object, ...]:
        return Variants, (self.history, self._setup, self._kt, self.keys)

    def _problem(self, tape: Tape, given: Mapping[str, object]) -> Problem:
        setup, history = self._setup, self.history
        numbers = numbers_of(setup.material, cast(Samples, given))
        loads = (
            given.get("scale", 1.0),
            given.get("offset", 0.0),
            given.get("kt", self._kt),
            load_limit(setup.rule, numbers["elastic.modulus"]),
        )
        load_registers = [tape.register_of(load) for load in loads]
        row_registers = [tape.register_of(row) for row in setup.rows(numbers, 1)]
        return Problem(
            ranges=_frozen(self._ranges),
            registers=_frozen(np.array(tape.registers)),
            steps=_frozen(np.array(tape.steps, np.int64).reshape(-1, 4)),
            loads=_frozen(np.array(load_registers)),
            rows=_frozen(np.array(row_registers)),
            from_high=self._sides[0],
            from_low=self._sides[1],
            high=float(history.high),
            low=float(history.low),
            strain_governs=setup.strain_governs,
            relaxed=setup.options.relaxed,
        )

    def follow(self, sets: Floats) -> Floats:
        """The kernel's result for each row of numbers."""
        results = self._in_own_order(sets)
        if self.other_order:
            other = self.other_order.follow(sets)
            worse = are_worse(other[:, variants.DAMAGE], results[:, variants.DAMAGE])
            results[worse] = other[worse]
        return results

    def _in_own_order(self, sets: Floats) -> Floats:
        results = np.empty((len(sets), variants.RESULT_SIZE))
        if self.problem:
            follow_variants(self.problem, sets, room_for(self.problem), results)
            return results
        results.fill(np.nan)
        for row, numbers in enumerate(sets):
            if not self.fault(numbers):
                problem = self._problem(Tape(len(numbers)), self._named(numbers))
                follow_variants(problem, sets[row:][:1], room_for(problem), results[row:])
        return results

    def _named(self, numbers: Floats) -> Samples:
        return dict(zip(self.keys, numbers[:, None], strict=True))

    def fault(self, numbers: Floats) -> str:
        """Why these numbers are not valid; empty if they are."""
        samples = self._named(numbers)
        if reason := impossible(self._setup, self.history.extremes, samples, 1).get(0):
            return reason
        try:
            self._setup.rows(numbers_of(self._setup.material, samples), 1)
        except InputError as error:
            return str(error)
        return ""

    def least_sizes(self, numbers: Floats) -> Floats:
        """A size for each number, to measure a small change by where the number is near 0."""
        sizes = self._least_sizes.copy()
        scale = float(numbers[self.keys.index("scale")]) if "scale" in self.keys else 1.0
        if "scale" in self.keys:
            sizes[self.keys.index("scale")] = 0.0 if scale else 1.0
        if "offset" in self.keys:
            swing = abs(scale) * (self.history.high - self.history.low)
            sizes[self.keys.index("offset")] = swing or 1e-6
        return sizes
