"""The accounts of bending."""

from dataclasses import replace
from functools import partial

from .._doubts import quietly
from .._life.result import Analysis
from .._model.options import with_options
from .._support.digits import percent, significant
from ..bending import LifeTable, Response, RotatingBending, Section, State, follow
from .account import Account, Panel, life_basis, life_in_words
from .analysis import Clock, analysis_account

_SMOOTH_STEPS = 40


def _moment_in_words(moment: float, section: Section) -> str:
    nominal = significant(round(moment / section.section_modulus, 6), 3)
    return f"{round(moment, 3) + 0.0:,.6g} N·mm, a nominal stress of {nominal} MPa"


def _surfaces(state: State) -> str:
    return f"{state.stress[-1]:z.0f} MPa at the top, {state.stress[0]:z.0f} MPa at the bottom"


def _response_panels(response: Response) -> list[Panel]:
    from .. import plot

    traced = response
    if response.steps.rows < _SMOOTH_STEPS:
        with quietly():
            traced = follow(
                response.final.section,
                response.material,
                response.steps["moment"],
                steps=_SMOOTH_STEPS,
                strain_limit=response._strain_limit,
            )
    states = dict.fromkeys([response.peak, response.final])
    panels: list[Panel] = [partial(plot.section_stress, state) for state in states]
    return [*panels, partial(plot.moment_curvature, traced)]


def response_account(response: Response) -> Account:
    peak, final = response.peak, response.final
    top, bottom = (significant(100 * strain, 3) for strain in peak.strain[[-1, 0]])
    details = {
        "surface strain": f"{top} % at the top, {bottom} % at the bottom",
        "curvature": f"{significant(peak.curvature, 3)} /mm",
    }
    if peak.neutral_axis is not None:
        details["neutral axis"] = f"{peak.neutral_axis:z.3f} mm from the centroid"
    last = "final" if response.steps["moment"][-1] else "residual"
    details[f"{last} stress"] = _surfaces(final)
    details[f"{last} curvature"] = f"{significant(round(final.curvature, 12), 3)} /mm"
    return Account(
        title="Stress in bending",
        answer=f"True stress: {_surfaces(peak)}",
        basis={
            "material": response.material.name,
            "section": peak.section.name,
            "largest moment": _moment_in_words(peak.moment, peak.section),
        },
        details=details,
        panels=partial(_response_panels, response),
        warnings=response.warnings,
        material=response.material,
    )


def surface_account(
    surface: Analysis,
    section: Section,
    loading: str,
    unit: str = "blocks",
    clock: Clock | None = None,
) -> Account:
    account = analysis_account(surface, unit=unit, clock=clock)
    loading = with_options(loading, surface._setup.options)
    basis = {**account.basis, "loading": loading, "section": section.name}
    return replace(account, title="Life in bending", basis=basis)


def rotating_account(result: RotatingBending) -> Account:
    loading = f"rotating bending by {_moment_in_words(result.moment, result.section)}"
    account = surface_account(result.surface, result.section, loading, "cycles")
    details = {label: words for label, words in account.details.items() if label != "loops"}
    details["curvature"] = f"{significant(result.curvature, 3)} /mm"
    details["lag"] = f"{result.lag:z.1f}° between the planes of moment and of curvature"
    return replace(account, details=details, appendix={})


def _table_panels(table: LifeTable) -> list[Panel]:
    from .. import plot

    return [partial(plot.sn_curve, table)]


def life_table_account(table: LifeTable) -> Account:
    levels, highest = table["nominal_stress"], table["nominal_stress"].argmax()
    surface = table._surfaces[levels[highest]]
    loading = "rotating bending" if table.loading == "rotating" else "fully reversed plane bending"

    def rounded(name: str, digits: int = 3, factor: float = 1.0) -> list[str]:
        return [significant(factor * value, digits) for value in table[name]]

    columns = {
        "nominal, MPa": [f"{level:.4g}" for level in levels],
        "moment, N·mm": rounded("moment", 4),
        "strain amplitude, %": rounded("strain_amplitude", 3, 100),
        "max., MPa": rounded("stress_max"),
        "min., MPa": rounded("stress_min"),
        "life, cycles": rounded("life", 2),
    }
    if surface.untested_share is not None:
        shares = [table._surfaces[level].untested_share or 0.0 for level in levels]
        columns["extrapolated"] = list(map(percent, shares))
    return Account(
        title="Life in bending",
        answer=f"Life: {life_in_words(surface.life, 'cycles')} at a nominal "
        f"{levels[highest]:.4g} MPa, the highest level",
        basis=life_basis(surface._setup, loading) | {"section": table.section.name},
        tables={"The loop at the surface, and the life, for each nominal stress": columns},
        panels=partial(_table_panels, table),
        warnings=table.warnings,
        material=surface.material,
    )
