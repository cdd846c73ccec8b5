"""The account of a duty cycle."""

from functools import partial

from .._jobs.lengths import Length
from .._life.duty import DUTY_CYCLES, DutyCycle
from .._support.digits import percent, significant, span
from .account import Account, Columns, Panel, life_basis, life_in_words, target_lines
from .analysis import loading_in_words


def _panels(result: DutyCycle) -> list[Panel]:
    from .. import plot

    return [partial(plot.damage_by_event, result)]


def _details(result: DutyCycle) -> dict[str, object]:
    lines: dict[str, object] = {}
    if result.unit != DUTY_CYCLES:
        lines["one duty cycle"] = Length(result.length, result.unit)
        lines["duty cycles to failure"] = significant(result.life)
    if result.target_life is not None and (damage := result.damage_at_target) is not None:
        lines |= target_lines(result.target_life, result.unit, damage, result.load_factor)
    return lines


def _loads(result: DutyCycle) -> list[str]:
    """An event in the wrong unit or at the wrong scale shows here."""
    factor, unit = (100, "%") if result.control == "strain" else (1, "MPa")
    return [span(low, high, unit) for low, high in factor * result._loads]


def duty_account(result: DutyCycle) -> Account:
    events = result.events
    table: Columns = {
        "event": events["event"].tolist(),
        "repeats": [f"{repeats:,.6g}" for repeats in events["repeats"][:-1]] + [""],
        "load": [*_loads(result), ""],
        "damage": [significant(damage) for damage in events["damage"]],
        "share": [percent(share) for share in events["share"]],
    }
    return Account(
        title="Duty cycle",
        answer=f"Life: {life_in_words(result.service_life, result.unit)}",
        basis=life_basis(result._setup, loading_in_words(result.control), result.untested_share),
        details=_details(result),
        tables={"Damage by event, in one duty cycle": table},
        panels=partial(_panels, result),
        warnings=result.warnings,
        material=result.material,
    )
