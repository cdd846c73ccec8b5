"""Units as they are written in headers, and their factors to MPa, N, mm and fractions."""

import contextlib
import math
import re
import unicodedata
from typing import NamedTuple

from .._support.errors import InputError, unknown


class Unit(NamedTuple):
    kind: str  # strain, stress, force, moment, time, count or other; "" for a dash
    factor: float


_PSI, _POUND, _KILOPOND = 6.894757293168361e-3, 4.4482216152605, 9.80665
SECONDS = {
    spelling: seconds
    for seconds, spellings in {
        1e-9: "ns nanoseconds",
        1e-6: "us usec microseconds",
        1e-3: "ms msec milliseconds",
        1.0: "s sec secs sek second seconds 秒",
        60.0: "min minute minutes",
        3600.0: "h hr hrs hour hours",
        86400.0: "d day days",
    }.items()
    for spelling in spellings.split()
}
_SPELLINGS = {
    Unit("strain", 1): "fraction strain mm/mm m/m in/in",
    Unit("strain", 1e-2): "% percent pct prozent %strain",
    Unit("strain", 1e-3): "‰ mm/m millistrain mstrain mε promille permille o/oo",
    Unit("strain", 1e-6): "uε uå ue ueps uepsilon ustrain ustr ust microstrain microstrains microε "
    "um/m umm/mm uin/in ppm 1e-6 10^-6 ustrains udef udéf mikrodehnung мкм/м 微应变",
    Unit("stress", 1): "mpa n/mm2 n/mm^2 nmm-2 nmm2 mn/m2 mj/m3 megapascal megapascals мпа 兆帕",
    Unit("stress", 1e-6): "pa pascal pascals па n/m2 n/m^2 j/m3",
    Unit("stress", 1e-3): "kpa kn/m2 kn/m^2 kj/m3",
    Unit("stress", 1e-2): "n/cm2 n/cm^2",
    Unit("stress", 10): "dan/mm2 dan/mm^2 kn/cm2 kn/cm^2",
    Unit("stress", _KILOPOND / 100): "kgf/cm2 kgf/cm^2 kp/cm2",
    Unit("stress", 1e3): "gpa kn/mm2 kn/mm^2",
    Unit("stress", _KILOPOND): "kgf/mm2 kgf/mm^2 kp/mm2",
    Unit("stress", _PSI): "psi lbf/in2 lbf/in^2",
    Unit("stress", 1e3 * _PSI): "ksi",
    Unit("force", 1): "n newton newtons н",
    Unit("force", 10): "dan",
    Unit("force", 1e3): "kn kilonewton kilonewtons кн 千牛",
    Unit("force", _KILOPOND): "kgf kp кгс",
    Unit("force", 1e3 * _KILOPOND): "tf тс",
    Unit("force", _POUND): "lbf lb lbs pound pounds",
    Unit("force", 1e3 * _POUND): "kip kips klbf klb klbs",
    Unit("moment", 1): "nmm n-mm mj",
    Unit("moment", 1e3): "nm n-m knmm kn-mm j",
    Unit("moment", 1e6): "knm kn-m",
    Unit("moment", _POUND * 25.4): "lbf-in lbfin in-lbf inlbf lb-in in-lb",
    Unit("moment", _POUND * 304.8): "lbf-ft lbfft ft-lbf ftlbf lb-ft ft-lb",
    Unit("time", 1): " ".join(SECONDS) + " ts",  # TS and RN head the clocks of Campbell loggers
    Unit("count", 1): "cycle cycles segments count counts zyklen rn",
    Unit("other", 1): "mm um cm m in inch mm2 cm2 m2 in2 mm3 cm3 m3 in3 "
    "v mv volt volts mv/v °c °f k deg ° rad hz g m/s m/s2 m/s^2 bar degc degf km/h rpm",
    Unit("", 1): "- –",
}
_UNITS = {
    spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
_BY_LETTER_CASE = {"MN": Unit("force", 1e6), "mN": Unit("force", 1e-3)}
# As written these are other units, but a slip of the letter case is more likely.
_TAKEN_FOR = {"mPa": "MPa", "nm": "N·m", "MJ": "mJ", "mN/m2": "MN/m²", "mJ/m3": "MJ/m³"}
PERCENT = _UNITS["%"]
LOAD_KINDS = ("strain", "stress", "force", "moment")
_USUAL = "fraction % mm/mm µε MPa N/mm² Pa kPa GPa ksi psi N kN lbf N·mm N·m"
_BRACKETED = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
WIDE_MARKS = str.maketrans("（）［］｛｝【】〔〕＜＞／，％＿", "()[]{}[][]<>/,%_")
_WORD = re.compile(r"[^\s_,;:=|()\[\]{}<>\"']+")
_JOINED_ON = re.compile(
    r"(?:(?<=[a-z]{2})|(?<=[A-Za-z])(?!K))[-.]?([kK]N|[MGk]Pa|(?i:percent|pct|microstrain))$"
)
_BEFORE_SUFFIX = re.compile(
    r"\s+in\s+|\s*[,/_]\s*|\s+|(?=%)|(?<=[\u3040-\ud7ff])(?=[^\u3040-\ud7ff])"
)

_LENGTHS = {"um": 1e-3, "mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "inch": 25.4}
SIZE_UNITS = {
    size: {name + suffix: mm**power for name, mm in _LENGTHS.items() for suffix in suffixes}
    for size, power, suffixes in (("mm", 1, [""]), ("mm²", 2, ["2", "^2"]), ("mm³", 3, ["3", "^3"]))
} | {"degrees": {"°": 1.0, "deg": 1.0, "degrees": 1.0, "rad": 180 / math.pi}}


def plain_unit(text: str) -> str:
    # Read in the wrong code page, µ becomes Âµ or æ, and ε becomes å.
    with contextlib.suppress(UnicodeError):
        text = text.encode("cp1252").decode()  # UTF-8 that was once opened as a Western page
    text = text.replace("˚", "°").replace("º", "°")
    plain = unicodedata.normalize("NFKC", text).lower().replace("\\", "/").replace("_", "/")
    plain = re.sub("[ /]per[ /]", "/", plain)
    plain = (
        re.sub(r"[\s()\[\]{}<>【】·⋅*.]|â(?=[μ°23])", "", plain)
        .replace("μ", "u")
        .replace("æ", "u")
        .replace("ɛ", "ε")
    )
    return plain.replace("micro-", "micro").replace("−", "-")


def find_unit(text: str) -> Unit | None:
    return _BY_LETTER_CASE.get(text.strip("()[] ")) or _UNITS.get(plain_unit(text))


def is_load_unit(text: str) -> bool:
    """Whether a word can only be a unit of load: "kN" is, but "strain" and "N" may be names."""
    unit = find_unit(text)
    is_name = text.lower() in ("strain", "fraction") or (len(text) == 1 and text.isalpha())
    return unit is not None and unit.kind in LOAD_KINDS and not is_name


def load_unit_in(text: str) -> str:
    """The first word of a text that is a unit of load, and is not part of a quantity like 5 kN."""
    for word in _WORD.finditer(text[:300]):
        if is_load_unit(word[0]) and not re.search(r"\b\d+\s*$", text[: word.start()]):
            return word[0]
    return ""


def named_unit(text: object) -> Unit:
    unit = find_unit(text) if isinstance(text, str) else None
    if unit is None or unit.kind not in LOAD_KINDS:
        raise InputError(str(unknown("unit", text, _USUAL.split())))
    return unit


def means_microstrain(name: str, unit: str) -> bool:
    """Loggers without Greek letters write uS, which beside any other name is a time."""
    return plain_unit(unit) == "us" and kind_by_name(name) == "strain"


def taken_for(name: str, unit: str) -> str | None:
    """The unit that a doubtful spelling is read as, unless the name settles it: torque_nm."""
    is_moment = unit == "nm" and re.search("torque|torsion|moment", name.lower())
    return None if is_moment else _TAKEN_FOR.get(unicodedata.normalize("NFKC", unit))


def split_unit(header: str) -> tuple[str, str]:
    """A header as its name and the text of its unit: "Force (kN)", "force_kN", "ε in %"."""
    header = header.translate(WIDE_MARKS).strip()
    brackets = list(_BRACKETED.finditer(header, max(len(header) - 200, 0)))
    # Brackets in the middle count only if they fit: "Force (kN) left", but not "F(s) left".
    for pair in reversed(brackets):
        name = f"{header[: pair.start()].strip()} {header[pair.end() :].strip()}".strip()
        inner = find_unit(pair[1])
        if inner and inner.kind and (is_load_unit(pair[1]) or inner.kind == kind_by_name(name)):
            return name, pair[1].strip()
    if brackets and brackets[-1].end() == len(header):
        return header[: brackets[-1].start()].strip(), brackets[-1][1].strip()
    for gap in _BEFORE_SUFFIX.finditer(header, max(len(header) - 24, 1)):
        name, suffix = header[: gap.start()], header[gap.end() :]
        unit = find_unit(suffix)
        if unit is None or suffix.lower() == "strain" or unit.kind in ("", "count"):
            continue
        if means_microstrain(name, suffix):
            return name, suffix
        if unit.kind == "time" and kind_by_name(name) != "time":  # as in stress_min
            continue
        # One letter is more often a subscript than a unit.
        if len(suffix) > 1 or suffix in "%‰" or (suffix == "N" and kind_by_name(name) == "force"):
            return name, suffix
    if joined := _JOINED_ON.search(header):
        return header[: joined.start()], joined[1]
    inner = find_unit(word := load_unit_in(header))
    if inner and inner.kind == kind_by_name(header):  # as in force_kN_left
        return header, word
    unit = find_unit(header)
    is_unit = (
        unit
        and unit.kind in ("strain", "stress", "force")
        and header.lower() not in ("n", "strain")
    )
    return header, header if is_unit else ""


_TIME = (
    r"(?<![a-z])(?:time|date|temps|tempo|tiempo|tijd|tid|datum|seconds?|sekunden|elapsed)(?![a-z])|"
    r"timestamp|datetime|runtime|zeit|время|时间|時間|^(?:t|tout)\.?$"
)
_INDEX = (
    r"(?<![a-z])(?:index|idx)(?![a-z])|"
    r"^(?:i|s/no|no|nr|#|id|row|record|step|points?|samples?|scans?|cycles?|count|unnamed.*)\.?$"
)
_KIND_WORDS = {
    "time": f"{_TIME}|{_INDEX}",
    "strain": r"strain|dehnung|^eps|^ε|^e_|d[eé]forma|应变|應變|ひずみ|деформ",
    "stress": r"stress|spannung|^sigma|^σ|contrainte|应力|應力|応力",
    "force": r"force|kraft|load|载荷|荷重|нагрузка",
}
# The amplitude or range of a cycle, in a name in lower case.
CYCLE_SIZE = re.compile(
    r"amplitud|(?<![a-z])(?:ampl?|ranges?|alternating)(?![a-z])|(?:stress|strain|load)range|"
    r"schwingbreite|spannweite|ausschlag|[eé]tendue|амплитуд|размах|幅|范围|範囲|"
    r"^(?:delta|[δ∆])[ _]?(?:s|sigma|σ|eps|ε|f|stress|strain)$|"
    r"^(?:s|sigma|σ|eps|ε|stress|strain)[ _]?a$"
)


def names_time(name: str) -> bool:
    """Whether a name of the kind "time" means time itself, and not an index."""
    return bool(re.search(_TIME, name.lower()))


def kind_by_name(name: str) -> str:
    """What a column's name says that it holds, if it says one thing."""
    kinds = [kind for kind, words in _KIND_WORDS.items() if re.search(words, name.lower())]
    return kinds[0] if len(kinds) == 1 else ""
