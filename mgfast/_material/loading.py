"""Materials from the library and from files."""

import functools
from pathlib import Path

from .._errors import InputError, unknown
from .._files import PathLike, as_path, read_toml
from .material import Material

_LIBRARY = Path(__file__).with_name("library")


def library_names() -> list[str]:
    """The names of the materials that come with mgfast."""
    return sorted(path.stem for path in _LIBRARY.glob("*.toml"))


@functools.cache
def _from_library(name: str) -> Material:
    return _from_file(_LIBRARY / f"{name}.toml")


def _from_file(path: Path) -> Material:
    tables = read_toml(path)
    try:
        return Material({"format": None, **tables})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def load_material(name_or_path: PathLike) -> Material:
    """A material from the library, by its name in any letter case, or from a TOML file."""
    path, names = as_path(name_or_path), library_names()
    for name in names:
        if isinstance(name_or_path, str) and name.lower() == name_or_path.strip().lower():
            return _from_library(name)
    if path.suffix.lower() == ".toml" or len(path.parts) > 1 or path.is_file():
        return _from_file(path)
    raise InputError(
        f"{unknown('material', str(name_or_path), names)} Or give the path of a TOML file."
    )
