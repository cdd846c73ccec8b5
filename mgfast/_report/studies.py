"""The accounts of sweeps and Monte Carlo studies."""

from dataclasses import replace
from functools import partial

import numpy as np

from .._jobs.study import Study
from .._life.monte_carlo import Estimate, MonteCarlo
from .._material import schema
from .._support.digits import limits, percent, significant, span
from .._support.table import Table
from .account import Account, Columns, Panel, life_basis, life_in_words
from .analysis import load_lines, loading_in_words

SHARES = (0.05, 0.5, 0.95)  # of samples failed; the first gives the answer
_SHOWN_ROWS = 15


def _unit_of(key: str, result: Study | MonteCarlo) -> str:
    if key == "offset":
        return "strain" if result.control == "strain" else "MPa"
    if key in ("scale", "kt", "scatter"):
        return ""
    table, _, name = result.material._locate(key)[0].rpartition(".")
    is_stress = "MPa" in schema.TABLES[table][name].hint
    return "MPa" if is_stress else ""


def _drawn(result: MonteCarlo) -> str:
    """A distribution with the wrong parameters shows here."""
    return ", ".join(
        f"{key} from {span(values.min(), values.max(), _unit_of(key, result))}"
        for key, values in result.inputs.items()
    )


def _limits(estimate: Estimate, factor: float = 1.0) -> str:
    return limits(factor * estimate.low, factor * estimate.high)


def _random_panels(result: MonteCarlo, target_life: float | None) -> list[Panel]:
    from .. import plot

    panels: list[Panel] = [partial(plot.life_distribution, result, target_life=target_life)]
    if result.sensitivity is not None:
        panels.append(partial(plot.sensitivities, result))
    return panels


def _random_tables(result: MonteCarlo) -> dict[str, Columns]:
    lives = [result.quantile(share) for share in SHARES]
    tables: dict[str, Columns] = {
        "Life by the share of samples that have failed": {
            "failed": [percent(share) for share in SHARES],
            "life, blocks": [significant(life.value) for life in lives],
            "95 % limits from sampling, blocks": [_limits(life) for life in lives],
        }
    }
    if (indices := result.sensitivity) is not None:
        tables["Share of the variance of log life (Sobol indices)"] = {
            "input": indices["input"].tolist(),
            "alone": [f"{100 * share:z.0f} %" for share in indices["first_order"]],
            "with its interactions": [f"{100 * share:z.0f} %" for share in indices["total_order"]],
        }
    return tables


def _basis(result: Study | MonteCarlo, varied_kt: bool) -> dict[str, object]:
    basis = life_basis(result._setup, loading_in_words(result.control, varied_kt))
    if result.untested_shares:
        shortest, longest = map(percent, result.untested_shares)
        basis["extrapolated"] = (
            f"{shortest} of the damage at the shortest life, and {longest} at the longest"
        )
    return basis


def monte_carlo_account(result: MonteCarlo, target_life: float | None = None) -> Account:
    design_life = life_in_words(result.quantile(SHARES[0]).value)
    answer = f"Life at {percent(SHARES[0])} failed: {design_life}"
    details: dict[str, object] = {
        "samples": f"{len(result.lives):,}",
        "varied": _drawn(result),
    }
    if target_life:
        failed = result.failure_probability(target_life)
        answer = f"Failed within {target_life:,.10g} blocks: {significant(100 * failed.value)} %"
        details["95 % limits"] = f"{_limits(failed, 100)} % failed, from sampling alone"
    if result.impossible:
        details["impossible"] = f"{len(result.impossible):,} samples, counted as failed at once"
    basis = _basis(result, "kt" in result.inputs)
    if result.scatter:
        basis["probability"] = "each sample draws its own, from the material's scatter"
    else:
        basis["probability"] = f"of each sample's life, {result._setup.share_failed}"
        basis["material scatter"] = "left out, though often the largest; scatter = true draws it"
    return Account(
        title="Distribution of life",
        answer=answer,
        basis=basis,
        details=details,
        tables=_random_tables(result),
        panels=partial(_random_panels, result, target_life),
        warnings=result.warnings,
        material=result.material,
    )


def _labelled_samples(study: Study) -> Table:
    """The table, with its unit in the name of each input."""
    inputs = {
        ", ".join(filter(None, (key, _unit_of(key, study)))): study.table[key]
        for key in study.varied
    }
    return Table(inputs, life=study.table["life"])


def _sweep_panels(study: Study) -> list[Panel]:
    from .. import plot

    return [partial(plot.life_by_input, _labelled_samples(study))]


def _sweep_account(study: Study) -> Account:
    samples = _labelled_samples(study)
    lives = samples.pop("life")
    order = np.argsort(lives, kind="stable")

    def inputs_at(row: int) -> str:
        return " and ".join(
            f"{key} = {study.table[key][row]:g} {_unit_of(key, study)}".strip()
            for key in study.varied
        )

    details = {
        "samples": f"{len(lives):,}",
        "shortest life": f"at {inputs_at(order[0])}",
        "longest life": f"{life_in_words(lives[order[-1]])}, at {inputs_at(order[-1])}",
    }
    if len(lives) > _SHOWN_ROWS:
        title, shown = f"The {_SHOWN_ROWS} shortest lives", order[:_SHOWN_ROWS]
    else:
        title, shown = "Every sample", np.arange(len(lives))
    rounded = {"life, blocks": [significant(life) for life in lives[shown]]}
    return Account(
        title="Sweep of life",
        answer=f"Shortest life: {life_in_words(lives[order[0]])}",
        basis=_basis(study, "kt" in study.varied),
        details=details,
        tables={title: {**samples.select(shown), **rounded}},
        panels=partial(_sweep_panels, study),
        material=study.material,
    )


def study_account(study: Study) -> Account:
    if study.monte_carlo:
        account = monte_carlo_account(study.monte_carlo, study.target_life)
    else:
        account = _sweep_account(study)
    inputs = load_lines(study._signal, study.control, study._reading)
    return replace(
        account.with_inputs(inputs).with_notes(study.notes),
        warnings=study.warnings,
        files=study._files,
    )
