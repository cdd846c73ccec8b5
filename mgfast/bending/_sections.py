"""Cross-sections, cut into fibres."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, equal_vectors
from .._support.errors import InputError, number, whole_number
from .._support.table import Summarised

MAX_FIBRES = 100_000
_FIBRES = 254  # with the two at the surface, a whole number of vectors


@dataclass(frozen=True, eq=False, repr=False)
class Section(Summarised):
    """A cross-section, cut into fibres.

    Attributes:
        position: of each fibre from the centroid, rising, in mm. The two ends are the surfaces.
        area: of each fibre, in mm².
    """

    name: str
    position: Floats
    area: Floats
    radii: tuple[float, float] | None = None  # inner and outer, of a round section

    @property
    def second_moment(self) -> float:
        """The second moment of area, in mm⁴."""
        return float(self.area @ self.position**2)

    @property
    def section_modulus(self) -> float:
        """The moment that gives a nominal stress of 1 MPa."""
        return self.second_moment / float(np.abs(self.position).max())

    def summary(self) -> dict[str, object]:
        return {
            "section": self.name,
            "area, mm²": self.area.sum(),
            "section modulus, mm³": self.section_modulus,
        }


def check_section(section: object) -> Section:
    if not isinstance(section, Section):
        raise InputError(
            "section must come from round_bar, tube, rectangle or fibres, not be "
            f"{type(section).__name__}."
        )
    return section


def _length(name: str, value: object) -> float:
    return number(name, value, 1e-3, 1e5, hint="It is in mm.")


def _strips(count: int) -> tuple[Floats, Floats]:
    """Places in [−1, 1] and weights: two Gauss points a strip, and both ends with no weight."""
    strips = whole_number("count", count, 16, MAX_FIBRES) // 2
    centres = np.linspace(-1, 1, 2 * strips + 1)[1::2]
    places = (centres[:, None] + np.array([-1, 1]) / (strips * math.sqrt(3))).ravel()
    return np.concatenate([[-1], places, [1]]), np.pad(np.full(2 * strips, 1 / strips), 1)


def rectangle(width: float, depth: float, count: int = _FIBRES) -> Section:
    """A rectangular section.

    Args:
        width: in mm.
        depth: in the plane of bending, in mm.
        count: the number of fibres.

    Example:
        >>> import mgfast as mg
        >>> round(mg.bending.rectangle(10, 6).section_modulus, 6)
        60.0
    """
    width, half = _length("width", width), _length("depth", depth) / 2
    places, weights = _strips(count)
    return Section(f"rectangle {width:g} × {2 * half:g} mm", half * places, width * half * weights)


def _disc(radius: float, count: int) -> tuple[Floats, Floats]:
    places, weights = _strips(count)
    angle = places * math.pi / 2
    return radius * np.sin(angle), math.pi * (radius * np.cos(angle)) ** 2 * weights


def round_bar(diameter: float, count: int = _FIBRES) -> Section:
    """A solid round section.

    Args:
        diameter: in mm.
        count: the number of fibres.

    Example:
        >>> import mgfast as mg
        >>> round(mg.bending.round_bar(8).section_modulus, 2)
        50.27
    """
    radius = _length("diameter", diameter) / 2
    return Section(f"round, diameter {2 * radius:g} mm", *_disc(radius, count), radii=(0.0, radius))


def tube(outer_diameter: float, inner_diameter: float, count: int = _FIBRES) -> Section:
    """The section of a round tube.

    Args:
        outer_diameter: in mm.
        inner_diameter: in mm.
        count: the number of fibres in each of its eight rings.

    Example:
        >>> import mgfast as mg
        >>> round(mg.bending.tube(10, 8).section_modulus, 2)
        57.96
    """
    outer = _length("outer_diameter", outer_diameter) / 2
    inner = number("inner_diameter", inner_diameter, 0, 2 * outer, exclusive=True) / 2
    radius, weight = rings(inner, outer, 8)
    places, weights = _strips(count)
    position = np.append(np.outer(radius, np.sin(places * math.pi / 2))[:, 1:-1], [-outer, outer])
    area = np.append(np.outer(weight, math.pi * weights)[:, 1:-1], [0, 0])
    order = np.argsort(position)
    return Section(
        f"tube, diameters {2 * outer:g} and {2 * inner:g} mm",
        position[order],
        area[order],
        (inner, outer),
    )


def rings(inner: float, outer: float, count: int) -> tuple[Floats, Floats]:
    """Gauss radii, and their weights for ∫ r dr."""
    places, weights = np.polynomial.legendre.leggauss(count)
    radius = inner + (outer - inner) * (places + 1) / 2
    return radius, radius * weights * (outer - inner) / 2


def fibres(position: ArrayLike, area: ArrayLike) -> Section:
    """Any section, from its fibres. Add fibres of no area to mark the surfaces.

    Args:
        position: of each fibre in the plane of bending, in mm, from any origin.
        area: of each fibre, in mm².

    Example:
        >>> import mgfast as mg
        >>> mg.bending.fibres([0, 1, 9, 10], [0, 20, 20, 0]).section_modulus
        128.0
    """
    position, area = equal_vectors(position=position, area=area)
    if len(area) > MAX_FIBRES:
        raise InputError(
            f"{len(area):,} fibres are above the limit of {MAX_FIBRES:,}. Merge those at one "
            "position."
        )
    if (area < 0).any() or len(np.unique(position[area > 0])) < 2:
        raise InputError(
            "A section needs fibres with area at two positions or more, and no negative area."
        )
    order = np.argsort(position)
    return Section(
        f"{len(area)} fibres", position[order] - area @ position / area.sum(), area[order]
    )
