"""Reasons to doubt a result: each is a kind and its numbers, and is put into words in one place."""

from .doubt import Doubt, Doubts, Remark, of_other_kinds, worst_of_each_kind
from .kinds import Kind
from .voicing import FatigueWarning, WithDoubts, quietly, recorded, voice, warn, worded

__all__ = [
    "Doubt",
    "Doubts",
    "FatigueWarning",
    "Kind",
    "Remark",
    "WithDoubts",
    "of_other_kinds",
    "quietly",
    "recorded",
    "voice",
    "warn",
    "worded",
    "worst_of_each_kind",
]
