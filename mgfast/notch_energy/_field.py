"""The elastic field for a gross stress of 1 and a modulus of 1, by quadratic finite elements."""

import dataclasses
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._support.arrays import Floats, Integers
from .._support.errors import import_extra
from ._geometry import BAR, HOLE, Geometry
from ._mesh import triangulate

if TYPE_CHECKING:
    from skfem import DiscreteField, MeshTri
    from skfem.assembly.form.form import FormExtraParams

_CUTS = 12  # an element near the control circle is integrated in this many parts squared


class _Strains(NamedTuple):
    xx: Floats
    yy: Floats
    across: Floats | float  # out of the plane
    shear: Floats

    @property
    def volume(self) -> Floats:
        return self.xx + self.yy + self.across


def _fem() -> ModuleType:
    return import_extra("skfem", "fem", "A finite-element solution")


def _subdivision() -> Floats:
    """The corners of equal parts of the reference triangle, shaped (2, 3, parts)."""
    up = [[(i, j), (i + 1, j), (i, j + 1)] for i in range(_CUTS) for j in range(_CUTS - i)]
    down = [
        [(i + 1, j + 1), (i, j + 1), (i + 1, j)] for i in range(_CUTS) for j in range(_CUTS - i - 1)
    ]
    return np.transpose(up + down) / _CUTS


def _share_inside(levels: Floats) -> Floats:
    """The share of a triangle in which a linear function is negative, from its corner values."""
    low, middle, high = np.sort(levels, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        one_corner = low**2 / ((middle - low) * (high - low))
        two_corners = 1 - high**2 / ((high - low) * (high - middle))
    return np.select([high <= 0, low >= 0, middle > 0], [1.0, 0.0, one_corner], two_corners)


class Field:
    """`smallest_control` is the least critical radius that the mesh must resolve."""

    def __init__(
        self, geometry: Geometry, poisson: float, fineness: float, smallest_control: float
    ) -> None:
        self.geometry, self.poisson = geometry, poisson
        fem = _fem()
        triangles = triangulate(geometry, fineness, smallest_control)
        straight = fem.MeshTri(*map(np.ascontiguousarray, triangles[:2]))
        mesh = fem.MeshTri2.from_mesh(straight)
        nodes, edges = mesh.doflocs.copy(), straight.boundary_facets()
        curved = straight.nvertices + edges[(straight.facets[:, edges] < triangles.on_arc).all(0)]
        centre = np.array([[geometry.radius], [0]])
        nodes[:, curved] = centre + (nodes[:, curved] - centre) * geometry.radius / np.hypot(
            *(nodes[:, curved] - centre)
        )
        self.mesh = dataclasses.replace(mesh, doflocs=nodes)
        self.element = fem.ElementVector(fem.ElementTriP2())
        basis = fem.Basis(self.mesh, self.element, intorder=4)
        self.mapping = basis.mapping

        def stiffness(u: "DiscreteField", v: "DiscreteField", w: "FormExtraParams") -> Floats:
            return self._work(self._strains(u, w.x), self._strains(v, w.x)) * self._thickness(w.x)

        def on(axis: int, place: float) -> Integers:
            return edges[
                (
                    np.abs(straight.p[axis, straight.facets[:, edges]] - place)
                    < 1e-12 * geometry.size
                ).all(0)
            ]

        # The loaded end is straight, so the straight mesh, with the same numbering, serves for it.
        end = fem.FacetBasis(straight, self.element, facets=on(1, straight.p[1].max()))
        load = fem.LinearForm(lambda v, w: v[1] * self._thickness(w.x)).assemble(end)
        mirror = on(0, geometry.depth if geometry.kind == HOLE else -geometry.ligament)
        held = np.append(basis.get_dofs(on(1, 0)).all("u^2"), basis.get_dofs(mirror).all("u^1"))
        self.displacement = fem.solve(
            *fem.condense(fem.BilinearForm(stiffness).assemble(basis), load, D=held)
        )
        self.peak_stress = self._peak_stress(straight)

    def _thickness(self, x: Floats) -> Floats | float:
        return x[0] + self.geometry.ligament if self.geometry.kind == BAR else 1.0

    def _strains(self, u: "DiscreteField", x: Floats) -> _Strains:
        xx, yy = u.grad[0, 0], u.grad[1, 1]
        if self.geometry.kind == BAR:
            across = u[0] / self._thickness(x)
        else:
            across = (
                0.0
                if self.geometry.plane_strain
                else -self.poisson / (1 - self.poisson) * (xx + yy)
            )
        return _Strains(xx, yy, across, u.grad[0, 1] + u.grad[1, 0])

    def _work(self, a: _Strains, b: _Strains) -> Floats:
        """The stress of strain `a` times the strain `b`."""
        volumes = a.volume * b.volume * self.poisson / (1 - 2 * self.poisson)
        return (
            volumes + a.xx * b.xx + a.yy * b.yy + a.across * b.across + a.shear * b.shear / 2
        ) / (1 + self.poisson)

    def _sampled(
        self, places: Floats, elements: Integers | None
    ) -> tuple[_Strains, Floats, Floats]:
        """Strains, positions and areas at reference `places` of equal weight in these elements."""
        weights = np.full(places.shape[1], 0.5 / places.shape[1])
        basis = _fem().Basis(
            self.mesh, self.element, quadrature=(places, weights), elements=elements
        )
        x = np.asarray(basis.global_coordinates())
        return self._strains(basis.interpolate(self.displacement), x), x, basis.dx

    def _peak_stress(self, straight: "MeshTri") -> float:
        """From the strains along the free surface, which are more exact than the one across it."""
        element = np.flatnonzero((straight.t == 0).any(0) & (straight.t == 1).any(0))
        place = np.eye(3)[1:, straight.t[:, element[0]] == 0]
        _, along, across, _ = self._sampled(place, element)[0]
        if self.geometry.kind != BAR and not self.geometry.plane_strain:
            return along.item()
        return (along + self.poisson * across).item() / (1 - self.poisson**2)

    def energy_density(self) -> Floats:
        """At the centre of each element."""
        strains = self._sampled(np.full((2, 1), 1 / 3), None)[0]
        return self._work(strains, strains)[:, 0] / 2

    def averaged(self, critical_radius: float) -> tuple[float, float]:
        """The mean energy density in the control volume, and its area on both sides of the tip.

        The mesh does not follow the control circle: elements are cut where it crosses them.
        """
        offset = self.geometry.offset

        def level(x: Floats) -> Floats:
            return np.hypot(x[0] - offset, x[1]) - offset - critical_radius

        vertices, parts = self.mesh.doflocs[:, self.mesh.t], _subdivision()
        near = np.flatnonzero(level(vertices).min(0) < np.hypot(*np.ptp(vertices, axis=1)))
        corners = self.mapping.F(parts.reshape(2, -1), near).reshape(2, len(near), 3, -1)
        inside = _share_inside(level(corners).swapaxes(0, 1))
        near, inside = near[inside.any(1)], inside[inside.any(1)]
        strains, x, areas = self._sampled(parts.mean(1), near)
        volumes = inside * areas * self._thickness(x)
        return float((volumes * self._work(strains, strains)).sum() / volumes.sum() / 2), 2 * float(
            (inside * areas).sum()
        )
