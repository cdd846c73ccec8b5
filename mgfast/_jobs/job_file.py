"""What study files and duty files share: checked keys, and files named relative to their own."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias, TypedDict

from .._material.loading import is_material_name
from .._support.errors import InputError, choice
from .._support.files import PathLike, as_path

Kinds: TypeAlias = Mapping[str, tuple[type, ...]]  # the types that each key may have

TEXT = (str,)
NUMBER = (int, float)
FLAG = (bool,)
READING_KEYS: Kinds = {
    **dict.fromkeys(("unit", "sheet", "decimal", "size", "counts"), TEXT),
    **dict.fromkeys(("area", "scale", "peak", "offset", "highpass", "lowpass"), NUMBER),
    **dict.fromkeys(("drop_spikes", "drop_gaps"), FLAG),
    "column": (str, int),
}
LIFE_KEYS: Kinds = {
    **dict.fromkeys(("material", "control", "rule", "model"), TEXT),
    **dict.fromkeys(("roughness", "damage_sum"), NUMBER),
    **dict.fromkeys(("kt", "probability", "confidence", "tolerance"), NUMBER),
    **dict.fromkeys(("plane_strain", "local", "published", "relaxed"), FLAG),
}
_WORDS = {
    str: 'text in "quotes"',
    int: "a number",
    bool: "true or false",
    dict: "a table",
    list: "a list",
}


class Choices(TypedDict, total=False):
    """Which life is wanted."""

    model: str
    published: bool
    relaxed: bool
    probability: float
    confidence: float


def check_keys(table: Mapping[str, object], kinds: Kinds, where: str) -> None:
    for key, value in table.items():
        if type(value) not in kinds[choice(f"key in {where}", key, kinds)]:
            raise InputError(
                f"{key} in {where} must be {_WORDS[kinds[key][0]]}, not {value!r:.40}."
            )
        if value == "":
            raise InputError(f"{key} in {where} is empty. Give it a value, or leave the key out.")


def part_of(table: Mapping[str, object], kind: type) -> dict[str, object]:
    """The entries that belong to a typed dict."""
    return {key: value for key, value in table.items() if key in kind.__annotations__}


class JobFile:
    """`inputs` are the files that the job reads, with its own."""

    def __init__(self, path: PathLike) -> None:
        self.folder = as_path(path).parent
        self.inputs = [as_path(path)]

    def _input(self, name: str) -> Path:
        path = self.folder / Path(name).expanduser()
        self.inputs.append(path if path.exists() else self.folder / name.replace("\\", "/"))
        return self.inputs[-1]

    def _material(self, name: str) -> PathLike:
        return self._input(name) if Path(name).suffix and not is_material_name(name) else name
