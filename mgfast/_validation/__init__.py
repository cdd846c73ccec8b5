"""Published tests, each beside what mgfast computes for it."""

from .cases import CASES, Case

__all__ = ["CASES", "Case"]
