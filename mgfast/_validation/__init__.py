"""Published tests, each beside what mgfast computes for it."""

from collections.abc import Callable
from pathlib import Path

from . import cases, sae, tubes
from .cases import Case

CASES: dict[str, Callable[[], Case]] = cases.CASES | {"axial-torsion": tubes.axial_torsion}

# These need files that may not be shipped, and take the folder that holds them.
CASES_WITH_FILES: dict[str, Callable[[Path], Case]] = {"keyhole": sae.keyhole, "conle": sae.conle}

__all__ = ["CASES", "CASES_WITH_FILES", "Case"]
