"""Attributes that are computed on first use."""

import contextlib
import functools
from typing import TypeVar

Value = TypeVar("Value")


class cached_property(functools.cached_property[Value]):  # noqa: TID251
    """Without the lock that Python 3.11 holds for the whole class while it computes one value.

    A child that is forked meanwhile would wait for that lock for ever.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        super().__set_name__(owner, name)
        self.lock = contextlib.nullcontext()
