"""Results with plastic strain. Their stress is not in proportion to the load."""

import re
from collections.abc import Iterable

import numpy as np

from ..._support.arrays import Floats
from ..._support.errors import InputError

_ROUND_OFF = 1e-6  # of strain: under 0.3 MPa of elastic stress in any metal
_IN_WORDS = re.compile(
    r"(?:plast|inelast|creep|kriech).*(?:strain|dehn|d[eé]form)|(?:strain|d[eé]form).*plast|塑性|"
    r"(?:equiv|eff|cum).*plast|^plastic(?:ity)?$",
    re.IGNORECASE,
)
# Those of Abaqus and CalculiX, Ansys, Code_Aster, COMSOL and others.
_ABBREVIATED = re.compile(
    r"(?<![A-Za-z])(?:[PC]E(?:\d\d)?|(?i:^pe$|[pc]e(?:\d\d|mag|eq\w*)|ac[ _]yield|eppl\w*|epcr\w*|"
    r"(?:nl)?epeq|eqps|epe(?:gp)?|pl[ _.]?strain|"
    r"(?:eps(?:ilon)?|ε)[ _]?(?:p(?!\d\b)|pl|plast\w*)))(?![A-Za-z])"
)


def names_plastic_strain(name: str) -> bool:
    return bool(_IN_WORDS.search(name) or _ABBREVIATED.search(name))


def _mentions(name: str, cases: Iterable[str]) -> bool:
    patterns = (rf"(?<![^\W_]){re.escape(case)}(?![^\W_])" for case in cases)
    return any(re.search(pattern, name, re.IGNORECASE) for pattern in patterns)


def may_belong_to(name: str, picked: Iterable[str], every: Iterable[str]) -> bool:
    """False for an array that is named after a case which is not read, as in PEEQ_overload."""
    return _mentions(name, picked) or not _mentions(name, every)


def refuse_yielded(strain: Floats, name: str, source: str, case: str = "") -> None:
    """`strain` is any part of a plastic strain, and is NaN where the file has none."""
    largest = np.fmax.reduce(np.abs(strain), axis=None, initial=0.0)
    if largest > _ROUND_OFF:
        raise InputError(
            f"{source} has yielded{f' in {case!r}' if case else ''}: its plastic strain "
            f"({name:.60}) reaches {largest:.3g}. So it is no elastic unit load case, and would "
            "give far too long a life. Solve it with an elastic material, or choose elastic cases "
            "with --case (cases= in Python). Or give the total strain at the hot spot to mgfast "
            "life, in strain control."
        )
