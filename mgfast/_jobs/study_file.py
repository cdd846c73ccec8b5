"""What a study file may hold, and reading one."""

from collections.abc import Iterator, Mapping
from typing import Protocol, Required, TypedDict, cast

import numpy as np

from .._history.thinning import checked_tolerance
from .._model.samples import MAX_SAMPLES
from .._readers.column import select
from .._readers.conversion import converted
from .._readers.table import read_columns
from .._support.arrays import Floats, finite_vector
from .._support.errors import InputError, choice, number, positive, unknown, whole_number
from .._support.files import PathLike, read_toml
from .job_file import (
    FLAG,
    LIFE_KEYS,
    NUMBER,
    READING_KEYS,
    TEXT,
    Choices,
    JobFile,
    Kinds,
    check_keys,
    part_of,
)
from .load import Reading
from .load_file import control_from


class Distribution(Protocol):
    def ppf(self, shares: Floats, /) -> Floats: ...


class Sampling(TypedDict, total=False):
    """The keywords of `monte_carlo` that [monte_carlo] may give."""

    samples: int
    seed: int
    sampling: str
    correlation: list[list[float]]
    sensitivity: bool
    scatter: bool
    on_impossible: str


class _StudySettings(TypedDict, total=False):
    """The keys that are read here, and not handed on."""

    history: Required[str]
    material: Required[str]
    roughness: float
    damage_sum: float
    tolerance: float
    control: str
    kt: float
    rule: str
    plane_strain: bool
    local: bool
    combine: str
    on_impossible: str
    vary: dict[str, object]
    monte_carlo: dict[str, object]


_KEYS: Kinds = {
    **dict.fromkeys(("history", "combine", "on_impossible"), TEXT),
    **LIFE_KEYS,
    **READING_KEYS,
    **dict.fromkeys(("vary", "monte_carlo"), (dict,)),
}
_MONTE_CARLO: Kinds = {
    "samples": NUMBER, "seed": NUMBER, "sampling": TEXT, "correlation": (list,),
    "sensitivity": FLAG, "scatter": FLAG, "on_impossible": TEXT, "target_life": NUMBER,
}  # fmt: skip


def _dotted(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """TOML nests a dotted key that is not in quotes."""
    for key, value in table.items():
        if isinstance(value, dict) and not value.keys() & {"distribution", "from", "to", "file"}:
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _distribution(key: str, entry: Mapping[str, object]) -> "Distribution":
    from scipy import stats

    parameters = {
        name: number(f"{name} of {key}", value)
        for name, value in entry.items()
        if name != "distribution"
    }
    known = {
        name: family
        for name, family in vars(stats).items()
        if isinstance(family, stats.rv_continuous)
    }
    if not isinstance(entry["distribution"], str) or entry["distribution"] not in known:
        usual = ("norm", "lognorm", "truncnorm", "uniform", "loguniform", "weibull_min", "triang")
        raise InputError(
            f"{unknown('distribution', entry['distribution'], usual)} Any continuous one of "
            "scipy.stats will do."
        )
    family = known[entry["distribution"]]
    try:
        return family(**parameters)
    except TypeError:
        takes = ", ".join(filter(None, (family.shapes, "loc", "scale")))
        raise InputError(
            f"The distribution {family.name} of {key} takes {takes}, as in scipy.stats."
        ) from None


class StudyFile(JobFile):
    """The checked contents of a study file."""

    def __init__(self, path: PathLike) -> None:
        super().__init__(path)
        table = read_toml(path)
        check_keys(table, _KEYS, str(path))
        settings = cast(_StudySettings, table)
        random = settings.get("monte_carlo", {})
        check_keys(random, _MONTE_CARLO, "[monte_carlo]")
        table["vary"] = entries = dict(_dotted(settings.get("vary", {})))
        needed = (
            ["history", "material"] if random.get("scatter") else ["history", "material", "vary"]
        )
        if missing := [key for key in needed if not table.get(key)]:
            raise InputError(
                f"{path} lacks {' and '.join(missing)}. A study names a history, a material and a "
                "[vary] table."
            )
        self.history = self._input(settings["history"])
        self.material = self._material(settings["material"])
        self.roughness = settings.get("roughness")
        self.damage_sum = settings.get("damage_sum")
        self.tolerance = checked_tolerance(settings.get("tolerance"))
        self.reading = cast(Reading, part_of(table, Reading))
        self.choices = cast(Choices, part_of(table, Choices))
        self.sampling = cast(Sampling, part_of(random, Sampling))
        if "on_impossible" in settings:
            if "on_impossible" in random:
                raise InputError(f"{path} gives on_impossible twice. Keep one.")
            self.sampling["on_impossible"] = settings["on_impossible"]
        target = random.get("target_life")
        self.target_life = None if target is None else positive("target_life", target)

        self.control = control_from(
            settings.get("control"),
            settings.get("kt", 1.0 if "kt" in entries else None),
            settings.get("rule"),
            settings.get("plane_strain", False),
            settings.get("local", False),
        )
        self.distributions = {
            key: _distribution(key, entry)
            for key, entry in entries.items()
            if isinstance(entry, dict) and "distribution" in entry
        }
        self.is_random = bool(self.distributions) or "monte_carlo" in settings
        if self.is_random and (fixed := entries.keys() - self.distributions):
            raise InputError(
                "In a Monte Carlo study every key of [vary] needs a distribution, and "
                f"{min(fixed)} has none."
            )
        combine = choice("combine", settings.get("combine", "grid"), ("grid", "rows"))
        self.arrays = {} if self.is_random else self._arrays(entries, combine == "grid")

    def _arrays(self, entries: Mapping[str, object], is_grid: bool) -> dict[str, Floats]:
        lists = [self._values(key, entry) for key, entry in entries.items()]
        for key, values in zip(entries, lists, strict=True):
            if not len(values):
                raise InputError(f"{key} in [vary] has no values. Give at least one.")
        return dict(zip(entries, np.ix_(*lists) if is_grid else lists, strict=True))

    def _values(self, key: str, entry: object) -> Floats:
        if not isinstance(entry, dict):
            return finite_vector(key, entry if isinstance(entry, list) else [entry])
        if entry.keys() == {"from", "to", "steps"}:
            steps = whole_number(f"steps of {key}", entry["steps"], 1, MAX_SAMPLES)
            return np.linspace(
                number(f"from of {key}", entry["from"]), number(f"to of {key}", entry["to"]), steps
            )
        if entry.keys() <= {"file", "column"} and isinstance(entry["file"], str):
            path = self._input(entry["file"])
            return converted(
                select(read_columns(path), entry.get("column", key), path), str(path)
            ).values
        raise InputError(
            f"{key} in [vary] must be a list, {{from, to, steps}}, {{file, column}} or "
            f"{{distribution, ...}}."
        )
