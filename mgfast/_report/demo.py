"""The account of the demonstration: an analysis, and what Masing's rule would make of it."""

from dataclasses import replace
from functools import partial

from .._life.result import Analysis
from .account import Account, Panel, life_in_words


def _panels(result: Analysis, usual: Account) -> list[Panel]:
    from .. import plot

    amplitude = result.loops["strain_amplitude"].max()
    return [partial(plot.against_masing, result.material, amplitude), *usual.panels()]


def demo_account(usual: Account, result: Analysis, masing_life: float) -> Account:
    """`usual` is the account of `result`."""
    masing = f"{life_in_words(masing_life)}, from the same cyclic curve and life curve"
    return replace(
        usual.with_inputs({"one block": "a synthetic strain history that comes with mgfast"}),
        basis={**usual.basis, "with Masing loops": masing},
        panels=partial(_panels, result, usual),
    )
