"""Sharing a rotated block among threads.

The memory stack at any sample holds only the extremes that nothing later has passed. So a
thread can start in the middle: it first follows the few stretches that hold such an extreme.
"""

import itertools
import math
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from .._history.history import Span
from .._kernels.counting.turning_points import extremes
from .._support.threads import run_all

Result = TypeVar("Result")

_LEAD_IN_SPAN = 2048


class Part(NamedTuple):
    spans: Sequence[Span]
    lead_in: Sequence[Span] = ()  # rebuilds the stack, and its loops do not count
    is_last: bool = True
    stop: threading.Event | None = None


def _bounds(span: Span) -> tuple[float, float]:
    low, _, high, _, _ = extremes(span.read())
    return low, high


def _last_turn(spans: list[Span]) -> int:
    """The latest span from which on the load both rises and falls; 0 if there is none."""
    following = np.empty(0)
    rises = False
    falls = False
    for place in reversed(range(len(spans))):
        samples = np.append(spans[place].read(), following)
        rises |= bool((samples[1:] > samples[:-1]).any())
        falls |= bool((samples[1:] < samples[:-1]).any())
        if rises and falls:
            return place
        following = samples[:1]
    return 0


def _unpassed(spans: list[Span], bounds: list[tuple[float, float]]) -> list[Span]:
    """The spans that rebuild the stack: above all, those that reach beyond all later ones."""
    # The load after the last turning point passes nothing yet: it closes its loops when it turns.
    settled = _last_turn(spans)
    # The first sample is the root of the stack, and only after a move can a tie replace it.
    moved = next((at for at in range(settled) if {*bounds[at]} != {bounds[0][0]}), 0)
    kept = {0, moved, *range(settled, len(spans))}
    low = math.inf
    high = -math.inf
    for at in reversed(range(settled)):
        if bounds[at][0] < low or bounds[at][1] > high:
            kept.add(at)
            low, high = min(low, bounds[at][0]), max(high, bounds[at][1])
    return [span for at, span in enumerate(spans) if at in kept]


def in_parts(
    walk: Callable[[Part], Result], spans: list[Span], threads: int, stop: threading.Event | None
) -> list[Result]:
    """What `walk` gives for each thread's part of the spans, in their order.

    `stop` ends the walk of a caller that is itself one of several threads.
    """
    threads = min(threads, len(spans))
    if threads == 1:
        return [walk(Part(spans, stop=stop))]
    cuts = [len(spans) * part // threads for part in range(threads + 1)]
    # The spans before the last part may lead in to a later one. All threads find their bounds.
    earlier = cuts[-2]
    shares = [earlier * part // threads for part in range(threads + 1)]
    groups = [spans[first:last] for first, last in itertools.pairwise(shares)]
    by_group = run_all(lambda group: [_bounds(span) for span in group], groups, threads)
    bounds = list(itertools.chain.from_iterable(by_group))
    stop = threading.Event()

    def walk_part(part: int) -> Result:
        pieces = [
            piece
            for span in _unpassed(spans[: cuts[part]], bounds)
            for piece in span.cut(_LEAD_IN_SPAN)
        ]
        lead_in = _unpassed(pieces, [_bounds(piece) for piece in pieces])
        own = spans[cuts[part] : cuts[part + 1]]
        return walk(Part(own, lead_in, is_last=part == threads - 1, stop=stop))

    try:
        return list(run_all(walk_part, range(threads), threads))
    finally:
        stop.set()
