"""A material, a control and a life model, checked together and packed for the kernels."""

import contextlib
from dataclasses import dataclass, replace

from .._doubts import Doubts, Remark, voice
from .._doubts.reach import Bounds
from .._kernels.physics import layout
from .._material import scatter
from .._material.material import Material, assumptions, check_material, lacking, table_doubts
from .._support.arrays import Floats
from .._support.errors import InputError
from . import packing
from .bounds import bounds_of
from .control import Control, Loading, load_limit, loading_and_kt, overload
from .options import Options, checked, life_table

STRESS_TABLES = ["cyclic_curve.tension", "hysteresis"]
_MOST_KEPT = 64


@dataclass(frozen=True, eq=False)
class Setup:
    material: Material
    rule: int
    plane_strain: bool
    is_nominal: bool
    options: Options  # checked
    packed: Floats
    doubts: Doubts  # that hold for any load
    limit: float  # of the load
    bounds: Bounds
    strain_governs: bool  # whether the larger strain may come from the smaller load
    tolerance: float | None = None  # of the history. Only a result's own setup has one
    of_spectrum: tuple[str, ...] = ()  # what was assumed of the load, if it is one. Likewise

    def __reduce__(self) -> tuple[object, ...]:
        loading = Loading(self.rule, self.plane_strain, self.is_nominal)
        return _built, (self.material, loading, self.options, self.tolerance, self.of_spectrum)

    def within(self, tolerance: float | None, of_spectrum: tuple[str, ...]) -> "Setup":
        """For a result from a history that has this tolerance, and these assumptions."""
        if tolerance is None and not of_spectrum:
            return self
        return replace(self, tolerance=tolerance, of_spectrum=of_spectrum)

    @property
    def of_load(self) -> list[str]:
        """All that qualifies the load, in words."""
        spectrum = [f"a spectrum: {'; '.join(self.of_spectrum)}"] if self.of_spectrum else []
        return spectrum + self.accuracy

    @property
    def accuracy(self) -> list[str]:
        """The tolerance in words, if there is one."""
        if self.tolerance is None:
            return []
        words = f"within {100 * self.tolerance:g} % of the exact life"
        return [f"{words}, or with published about twice that" if self.options.published else words]

    @property
    def model(self) -> str:
        return str(self.options.model)

    @property
    def probability(self) -> float:
        """The share of parts that have failed at the lives that it gives."""
        return self.options.probability or scatter.curve_probability(
            self.material._entries, f"life.{self.model}"
        )

    @property
    def basis(self) -> str:
        """Which life it gives and what that assumes, in words."""
        return "; ".join([self.share_failed, *assumptions(self.material), *self.of_load])

    @property
    def share_failed(self) -> str:
        """`probability`, and any confidence, in words."""
        share = f"{100 * self.probability:.2g} % have failed"
        if self.options.probability is not None:
            share = f"{100 * self.probability:g} % have failed"
        elif self.probability != 0.5:
            share = f"the Weibull scale: {share}"
        else:
            share = f"the median: {share}"
        if self.options.confidence is not None:
            share += f"; lower limit at {100 * self.options.confidence:g} % confidence"
        return share

    def rows(self, numbers: packing.Numbers, samples: int) -> Floats:
        """The model's rows for samples of the material's numbers."""
        return packing.model_rows(numbers, self.rule, self.plane_strain, self.options, samples)

    def check_peak(self, peak: float) -> None:
        if not peak <= self.limit:
            raise InputError(overload(self.rule, peak, self.material["elastic.modulus"]))


def require(material: Material, tables: list[str]) -> None:
    if missing := [table for table in tables if table not in check_material(material)]:
        raise lacking(material, missing)


def use_tables(material: Material, tables: list[str]) -> None:
    """Require the tables, and warn if one is a stand-in."""
    require(material, tables)
    voice(table_doubts(material, tables))


def _built(
    material: Material,
    loading: Loading,
    options: Options,
    tolerance: float | None = None,
    of_spectrum: tuple[str, ...] = (),
) -> Setup:
    rule, plane_strain, is_nominal = loading
    options = checked(options, check_material(material))
    if options.relaxed and rule != layout.STRAIN:
        raise InputError(
            "relaxed=True applies to strain control only: a mean stress that is imposed cannot "
            "relax."
        )
    tables = [*STRESS_TABLES, life_table(material, str(options.model))]
    require(material, tables)
    doubts = table_doubts(material, ["elastic", "cyclic_curve.compression", *tables])
    if options.model == "plastic-energy" and "part.roughness" in material:
        text = (
            "The roughness factor is too mild for plastic energy alone, so this life may be too "
            "long. Choose another life model."
        )
        doubts += (Remark("unsafe-model", text),)
    rows = packing.model_rows(material._entries, rule, plane_strain, options, 1)
    two_curves = bool(rows[layout.TWO_CURVES, 0])
    return Setup(
        material=material,
        rule=rule,
        plane_strain=plane_strain,
        is_nominal=is_nominal,
        options=options,
        packed=packing.in_lanes(rows)[0],
        doubts=doubts,
        limit=load_limit(rule, material["elastic.modulus"]),
        bounds=bounds_of(material, loading, options.relaxed),
        strain_governs=two_curves and rule != layout.STRAIN and not options.published,
        tolerance=tolerance,
        of_spectrum=of_spectrum,
    )


def checked_setup(material: Material, control: Control, options: Options) -> tuple[Setup, float]:
    """The setup, which the material keeps for the next call, and Kt."""
    loading, kt = loading_and_kt(control)
    try:
        return material._packed[loading, options], kt  # type: ignore[return-value]
    except (KeyError, AttributeError, TypeError):
        pass
    setup = _built(material, loading, options)
    if len(material._packed) < _MOST_KEPT:
        with contextlib.suppress(TypeError):  # an option may be an array of one number
            material._packed[loading, options] = setup
    return setup, kt
