"""Stress tensors as rows of xx, yy, zz, xy, yz, zx, and the names that files give them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "zx")
IN_PLANE = [0, 1, 3]
_AS_MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]
_SPELLINGS = ("xx x 11", "yy y 22", "zz z 33", "xy yx 12 21", "yz zy 23 32", "zx xz 13 31")
_PLACES = {word: place for place, words in enumerate(_SPELLINGS) for word in words.split()}
_COMPONENT = re.compile(
    r"(?<![a-z0-9])(?:s[.-]s|stress|sigma|sig|tau|[sσtτ])[._ :-]?"
    r"([xyz]{1,2}|[123]{2})(?![a-z0-9])",
    re.IGNORECASE,
)
_FACES = {"bottom": r"bottom|bot|sneg|lower|z1", "top": r"top|spos|upper|z2"}


def matrices(stress: Floats) -> Floats:
    """Shape (..., 6) as (..., 3, 3)."""
    return stress[..., _AS_MATRIX]


def components(matrix: Floats) -> Floats:
    """Shape (..., 3, 3) as (..., 6)."""
    return matrix[..., [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]


def from_plane(stress: Floats) -> Floats:
    """xx, yy, xy with the other three as zeros."""
    full = np.zeros((*stress.shape[:-1], 6))
    full[..., IN_PLANE] = stress
    return full


def in_global_axes(stress: Floats, axes: Floats) -> Floats:
    """`axes` has the local x, y and z as its columns."""
    return components(axes @ matrices(stress) @ axes.swapaxes(-1, -2))


def von_mises(stress: Floats) -> Floats:
    normal, shear = stress[..., :3], stress[..., 3:]
    differences = normal - np.roll(normal, 1, axis=-1)
    return np.sqrt(0.5 * (differences**2).sum(-1) + 3 * (shear**2).sum(-1))


def place_of(word: str) -> int | None:
    """Where a component belongs that is called "XZ", "13" or "S13"."""
    found = component_in(word)
    return found.place if found else _PLACES.get(word.lower())


def permutation(order: str | Sequence[str]) -> list[int]:
    """The columns, of a file with this order, that give ours."""
    words = re.split(r"[\s,]+", order.strip()) if isinstance(order, str) else list(order)
    places = [place_of(str(word)) for word in words]
    if len(places) != 6 or set(places) != set(range(6)):
        raise InputError(
            f"order is {order!r:.60}, but must name each of the six components once, as the file "
            'has them. For Abaqus that is "xx yy zz xy zx yz".'
        )
    return [places.index(place) for place in range(6)]


class Component(NamedTuple):
    place: int
    rest: str  # of the name, which tells the case and the face


def component_in(name: str) -> Component | None:
    """The stress component that a column or an array is named for, as in "S.S13" or "bend_sxz"."""
    matches = list(_COMPONENT.finditer(name))
    if not matches or "strain" in name.lower():
        return None
    match = matches[-1]
    return Component(_PLACES[match[1].lower()], _without(name, match))


def face_in(name: str) -> tuple[str, str]:
    """The face of a shell that a name tells, or "", and the rest of the name."""
    for face, words in _FACES.items():
        if match := re.search(rf"(?<![a-z0-9])(?:{words})(?![a-z0-9])", name, re.IGNORECASE):
            return face, _without(name, match)
    return "", name


def _without(name: str, match: re.Match[str]) -> str:
    parts = name[: match.start()], name[match.end() :]
    return " ".join(filter(None, (part.strip(" _.:-@()") for part in parts)))


def assembled(columns: dict[int, Floats], source: str) -> Floats:
    """Tensors from single components. Those out of the plane are zero if they are all left out."""
    needed = range(6) if columns.keys() & {4, 5} else IN_PLANE
    if missing := [COMPONENTS[place] for place in needed if place not in columns]:
        raise InputError(
            f"{source} lacks the stress component {' and '.join(missing)}. Export all six, or "
            "xx, yy and xy for plane stress."
        )
    return np.column_stack([columns.get(place, np.zeros(len(columns[0]))) for place in range(6)])
