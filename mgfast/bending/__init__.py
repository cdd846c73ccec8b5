"""Elastic-plastic bending. Moments are in N·mm; a positive one stretches positive positions."""

from ._files import read_fibres
from ._life import life
from ._plane import Response, State, capacity, first_loading, follow
from ._rotating import RotatingBending, rotating
from ._sections import Section, fibres, rectangle, round_bar, tube
from ._table import LifeTable, life_table

__all__ = [
    "LifeTable",
    "Response",
    "RotatingBending",
    "Section",
    "State",
    "capacity",
    "fibres",
    "first_loading",
    "follow",
    "life",
    "life_table",
    "read_fibres",
    "rectangle",
    "rotating",
    "round_bar",
    "tube",
]
