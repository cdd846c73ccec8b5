"""Materials from the library and from files."""

import functools
import re
from pathlib import Path

from .._doubts import warn
from .._support.errors import InputError, unknown
from .._support.files import PathLike, as_path, read_toml
from .estimate import estimate_material
from .material import Material

_LIBRARY = Path(__file__).with_name("library")
_ESTIMATE = re.compile(r"(?P<group>[a-z][a-z _-]+):(?P<strength>[^:/\\]*)(?::(?P<method>\w*))?")


def library_names() -> list[str]:
    """The names of the materials that come with mgfast.

    Example:
        >>> "ZEK100-O" in library_names()
        True
    """
    return sorted(path.stem for path in _LIBRARY.glob("*.toml"))


@functools.cache
def _from_library(name: str) -> Material:
    return _from_file(_LIBRARY / f"{name}.toml")


def _from_file(path: Path) -> Material:
    tables = read_toml(path)
    try:
        material = Material({"format": None, **tables})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    for table in ("life.coffin-manson", "life.fatemi-socie"):
        ductility = material.number(key := f"{table}.ductility_coefficient", 0)
        # A fit over a narrow range may give such a number, and still be right within that range.
        if ductility > 5 and material.get(f"{table}.origin") != "fitted":
            warn(
                "unit",
                f"{path}: {key} is {ductility:g}, which looks like percent. It is a fraction.",
            )
    return material


def _estimated(name: re.Match[str]) -> Material:
    try:
        strength = float(name["strength"].removesuffix("mpa"))
    except ValueError:
        raise InputError(
            f"{name[0]!r:.60} has no tensile strength in MPa. Write it as in steel:600, or "
            "steel:600:uniform."
        ) from None
    return estimate_material(name["group"], strength, name["method"] or "fkm")


def _library_name(given: str) -> str | None:
    """In any letter case, and with or without its hyphens."""
    plain = re.sub(r"[ -]", "", given.lower())
    return next((name for name in library_names() if name.lower().replace("-", "") == plain), None)


def is_material_name(given: str) -> bool:
    """Whether `load_material` takes it for a library alloy or an estimate, and so opens no file."""
    return bool(_library_name(given) or _ESTIMATE.fullmatch(given.strip().lower()))


def load_material(name_or_path: PathLike) -> Material:
    """A material from the library, from a file, or estimated from its tensile strength.

    Args:
        name_or_path: one of `library_names()` in any letter case; the path of a TOML file; or
            the arguments of `estimate_material`, as in "steel:600" and "steel:600:uniform".

    Example:
        >>> load_material("zek100-o")["elastic.modulus"]
        44080.0
    """
    path, names = as_path(name_or_path), library_names()
    if isinstance(name_or_path, str):
        if name := _library_name(name_or_path.strip()):
            return _from_library(name)
        if not path.is_file() and (estimate := _ESTIMATE.fullmatch(name_or_path.strip().lower())):
            return _estimated(estimate)
    if path.suffix.lower() == ".toml" or len(path.parts) > 1 or path.is_file():
        return _from_file(path)
    raise InputError(
        f"{unknown('material', str(name_or_path), names)} Or give the path of a TOML file, or "
        "a group and its tensile strength in MPa, such as steel:600."
    )
