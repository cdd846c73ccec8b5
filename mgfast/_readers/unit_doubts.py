"""What in a header may change the meaning of its numbers, though it is not understood.

No list of spellings is ever whole. So a word is doubtful by its place or its form.
"""

import math
import re
import unicodedata

from .._support.errors import InputError
from .units import LOAD_KINDS, WIDE_MARKS, kind_by_name, load_unit_in

_LONGEST = 200  # characters of a header that are looked at
_FACTOR = re.compile(
    r"(?<![^\W_])(?:x[ _]?(?:1[,.]?0|0[.,]\d|1e)|1e[-+]?0?[2-9]|e[-+]0?[369]\b|10+[ _]?x\b)|"
    r"(?<!\d)(?:[×*÷] ?\d|[/·] ?10+\b)|10(?:\^|\*\*|⁻|[²³⁴⁵⁶⁹])|"
    r"(?<![a-z])(?:in 10+\b|hundreds|thousands|millions|tenths|tausend|"
    r"(?:times|divided by|div|scaled)[ _]?\d)",
    re.IGNORECASE,
)
_STATED_FACTOR = re.compile(
    r"(?:(?:scal(?:e|ing)|calibration|conversion)(?:[ _]?factor)?|multiplier|\bgain|"
    r"(?:skalier|kalibrier)\w*)[\s:=,;]+(?!(?:1(?:[.,]0*)?(?:[\s,;]+|$))+$)-?\d[\d.,e+-]*(?:\s|$)|"
    r"(?:loads?|values|forces?|stress(?:es)?|strains?) (?:(?:are )?in thousands|[x×*] ?\d)",
    re.IGNORECASE,
)
_SCALED = re.compile(
    r"%|10\b|000|\be\d|thous|million|tausend|[万千]|share|percent|relativ|probab|^log|"
    r"\b(?:k|m|kilo|mega) ?cyc|\b(?:k|mio|mill|tsd)\b"
)
# A prefix and a base, as in daN, hPa, kgf, tonnes or uS. Single letters are mostly subscripts.
_UNIT_FORM = re.compile(
    r"(?:[kmghcu]|da|kilo|mega|milli|micro|deca)(?:n|pa|nm|gf?s?|lbf?s?|bar|v|newtons?|strains?)|"
    r"[km]p|u[se]|ton(?:ne)?[sf]?|[kmp]s[fi]|atm|ozf?|(?:micro|milli|kilo|mega)\w*|e-\d+"
)
# Signs that only units have, and the letters of East Asian units such as 吨, 公斤 and キロ.
_UNIT_SIGN = re.compile(
    r"[μ‰%^]|[牛帕吨噸斤克磅微毫톤]|キロ|トン|ニュートン|パスカル|マイクロ|뉴턴"
)
_WHERE_UNITS_STAND = re.compile(
    r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]|(?:[,;/]|\s(?:in|en)\s)\s*(\S{1,12})$"
)
_PLACE = re.compile(
    r"[a-z]{0,3} ?[\d .:,-]+[a-z]?|[xyzrst]{1,2}|[fr][lr]|[abc]|[-–]*|left|right|front|rear|top|"
    r"bottom|upper|lower|inner|outer|axial|shear|total|true|max|min|mean|avg|ave?rage|nominal|local|raw|filtered|measured"
)


def _words(header: str) -> list[str]:
    """Also those that only a capital or a digit sets apart, as in StressKsi and 5kN."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\d)(?=[^\W\d])", " ", header)
    return re.findall(r"\be-\d+|[^\W_]+", spaced.lower())


def _is_short_and_foreign(word: str) -> bool:
    """In Cyrillic, Greek, Hebrew or Arabic, whose units we mostly do not know."""
    return 1 < len(word) <= 4 and bool(re.fullmatch(r"[\u0370-\u06ff]+", word))


def factor_in(name: str) -> str:
    """As in "Force x1000". It leaves open whether the numbers have been or must be multiplied."""
    found = _FACTOR.search(name[-_LONGEST:])
    return name if found and found[0] != name else ""


def states_factor(line: str) -> bool:
    """For a line above a table, as "Scale factor: 10" or "Loads x 10". A factor of 1 is none."""
    return bool(_STATED_FACTOR.search(line[:_LONGEST]))


def is_stated(scale: float | None, words: str) -> bool:
    """Whether a scale is a number in these words, or its inverse. Another has another purpose."""
    numbers = [float(n.replace(",", ".")) for n in re.findall(r"\d+(?:[.,]\d+)?(?:e-?\d+)?", words)]
    if not scale or scale == 1:
        return False
    return any(math.isclose(n, abs(scale)) or math.isclose(n * abs(scale), 1) for n in numbers)


def may_hold_unit(header: str) -> bool:
    """For a header in which no unit was understood: whether one may be there all the same."""
    header = unicodedata.normalize("NFKC", header[-_LONGEST:].translate(WIDE_MARKS)).strip()
    words = _words(header)
    if load_unit_in(header) or load_unit_in(" ".join(words)) or _UNIT_SIGN.search(header):
        return True
    if any(map(_UNIT_FORM.fullmatch, words[1:])) or any(map(_is_short_and_foreign, words[1:][-1:])):
        return True
    is_load = kind_by_name(header) in LOAD_KINDS
    in_tonnes = kind_by_name(header) == "force" and words[-1] == "t"
    if in_tonnes or (is_load and (words[-1] == "bar" or _UNIT_FORM.fullmatch(words[0]))):
        return True
    for found in _WHERE_UNITS_STAND.finditer(header):
        text = (found[1] or found[2] or "").lower()
        is_path = found[0].startswith("/") and not is_load  # as from a group in HDF5
        if not (is_path or _PLACE.fullmatch(text) or kind_by_name(text)):
            return True
    return False


def refuse_multiples(words: str, label: str) -> None:
    if _SCALED.search(words.lower()) or factor_in(words):
        raise InputError(
            f"{label} seems to give shares or multiples of cycles. Write out the cycles "
            "themselves, and take that out of the header."
        )
