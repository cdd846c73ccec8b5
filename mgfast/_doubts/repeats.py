"""Keeping a loop of calls from repeating a warning, within the rules of Python's filters."""

import sys
import warnings
from collections.abc import Hashable, Sequence
from types import CodeType, FrameType
from typing import NamedTuple


class _Circumstances(NamedTuple):
    """Python shows a warning anew once any of these is replaced."""

    code: CodeType  # at a prompt every statement is line 1, but has code of its own
    registry: dict[object, object]  # a notebook makes a new one for each cell
    filters: Sequence[object]  # so does `catch_warnings`, which then puts back the old list
    rules: tuple[object, ...]  # what that list holds

    def are_those_of(self, other: "_Circumstances") -> bool:
        is_same_place = self.code is other.code and self.registry is other.registry
        return is_same_place and self.filters is other.filters and self.rules == other.rules


_SHOWN: dict[Hashable, _Circumstances] = {}
# Such a Python keeps the filters of `catch_warnings` out of sight, so it may repeat a kind.
_HIDES_FILTERS = getattr(sys.flags, "context_aware_warnings", False)


def _is_singled_out(text: str) -> bool:
    """Whether a filter picks this warning by its text, and so must see it."""
    return any(pattern and pattern.match(text) for _, pattern, *_ in warnings.filters)


def warn_once(warning: Warning, topic: Hashable, caller: FrameType, level: int) -> None:
    """Python shows each text once for a line. Do that for each topic, whatever its figures."""
    text = str(warning)
    if _HIDES_FILTERS or _is_singled_out(text):
        warnings.warn(warning, stacklevel=level)
        return
    line = caller.f_lineno
    registry = caller.f_globals.setdefault("__warningregistry__", {})
    now = _Circumstances(caller.f_code, registry, warnings.filters, tuple(warnings.filters))
    place = (topic, id(caller.f_code), line)
    if place in _SHOWN and now.are_those_of(_SHOWN[place]):
        return
    warnings.warn(warning, stacklevel=level)
    # Python notes what it has shown, unless a filter says "always".
    if registry.pop((text, type(warning), line), False):
        _SHOWN[place] = now
