"""Binary files that hold a table: what the columns beside a signal say of it."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._doubts import quietly
from ..._support.errors import InputError
from ..damage import damage_reported
from ..stacked import Excerpt, in_turn_doubt, is_time, names_signals, order_doubt, stretches
from .channel import MAX_VALUES, Channel, Samples, as_text

_HEAD, _STRETCH = 1000, 32  # rows


def _pieces(channel: Channel) -> Iterator[Samples]:
    if channel.read_pieces and channel.holds in "fiu":
        yield from channel.read_pieces()
    elif channel.count <= MAX_VALUES:
        yield channel.read()


def _cells(channel: Channel, places: list[int]) -> list[str]:
    """Dates are given as numbers, which keeps their order."""
    cells, start, wanted = list[str](), 0, np.array(places)
    for piece in _pieces(channel):
        picked = piece[wanted[(start <= wanted) & (wanted < start + len(piece))] - start]
        cells += map(as_text, (picked.astype(np.int64) if channel.holds in "Mm" else picked))
        start += len(piece)
    return cells


def _excerpt(table: list[Channel]) -> Excerpt:
    """Only the columns that may be time or a label are read."""
    count = table[0].count
    parts = [slice(0, min(_HEAD, count)), *stretches(_HEAD, count, _STRETCH)]
    places = [at for part in parts for at in range(part.start, part.stop)]
    names = [channel.name.removeprefix(channel.group) for channel in table]
    columns = [
        _cells(channel, places) if is_time(name) or names_signals(name) else []
        for channel, name in zip(table, names, strict=True)
    ]
    filled = [cells or [""] * len(places) for cells in columns]
    return Excerpt(names, list(map(list, zip(*filled, strict=True))), len(places) == count)


def rows_doubt(signal: Channel, channels: list[Channel], source: object) -> str:
    """Why a signal may not be one history; "" if nothing speaks against it."""
    if signal.step or signal.read_time or not signal.count:
        return ""
    # Those of other tables lose their names, and keep their places.
    table = [
        one if (one.group, one.count) == (signal.group, signal.count) else replace(signal, name="")
        for one in channels
    ]
    others = [one.name.removeprefix(one.group) for one in table if one is not signal]
    if not any(is_time(name) or names_signals(name) for name in others):
        return ""
    # A fault in another column is no reason to refuse the signal.
    with contextlib.suppress(InputError), damage_reported(source, ""), quietly():
        excerpt = _excerpt(table)
        return in_turn_doubt(excerpt, source) or order_doubt(excerpt, source)
    return ""


def hint_at_unit_columns(channels: list[Channel]) -> None:
    """A column of units may change down the table, so it is named and not applied."""
    for column in channels:
        if re.search(r"(?i)(?<![a-z])units?$", column.name) and any(column.first_texts[:1]):
            for channel in channels:
                hint = f"{column.name}: {as_text(column.first_texts[0])}"
                channel.unit_hint = channel.unit_hint or hint
