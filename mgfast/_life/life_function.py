"""`life_function`: life as a function of a few numbers, checked and packed once."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import Doubts, of_other_kinds, voice
from .._doubts.reach import Bounds, Reached, reach_doubts
from .._engine.compiled_life import compiled_life
from .._engine.variants import Variants
from .._history.prepared import AnyHistory, scaled_history
from .._kernels.drivers.variants import DAMAGE, HIGHEST
from .._material import Material
from .._model.bounds import for_variants
from .._model.control import Control
from .._model.damage import blocks_to_failure, no_solution
from .._model.options import Options
from .._model.samples import check_keys, numbers_of
from .._model.setup import Setup, checked_setup
from .._model.strengths import move_strengths
from .._support.arrays import Floats, real_array
from .._support.errors import InputError
from .._support.lazy import cached_property

_STEP = 1e-4  # of a number's size. Results are smooth to 1e-9, and this leaves about 1e-5


class LifeFunction:
    """What `life_function` returns. Call it with a number for each of its `keys`."""

    def __init__(self, variants: Variants, setup: Setup) -> None:
        self._variants = variants
        self._setup = setup
        self._voiced: Doubts = variants.history.doubts
        self._strengths_vary = move_strengths(variants.keys, setup.material, setup.is_nominal)

    @property
    def keys(self) -> tuple[str, ...]:
        return self._variants.keys

    @property
    def tolerance(self) -> float | None:
        """That with which the history was prepared; None if each life is exact."""
        return self._setup.tolerance

    def __repr__(self) -> str:
        text = f"LifeFunction of {', '.join(self.keys)}, for {self._setup.material.name}"
        return ", ".join([text, *self._setup.of_load])

    def __call__(self, x: ArrayLike) -> float:
        """The life in blocks. Numbers that are not valid raise an `InputError`."""
        numbers = self._checked(x)
        return self._life(numbers, self._variants.follow(numbers[None])[0])

    def gradient(self, x: ArrayLike) -> tuple[float, Floats]:
        """The life, and its slope d life / d key for each key.

        The slopes are central differences; at the end of a valid range they are one-sided, and
        of the same order. An infinite life has slopes of 0.
        """
        numbers = self._checked(x)
        sizes = np.maximum(np.abs(numbers), self._variants.least_sizes(numbers))
        steps = np.diag(_STEP * sizes)
        results = self._variants.follow(np.vstack([numbers, numbers + steps, numbers - steps]))
        life = self._life(numbers, results[0])
        if life == math.inf:
            return life, np.zeros(len(numbers))
        # Damage stays finite where life does not.
        damage = results[0, DAMAGE]
        above, below = results[1:, DAMAGE].reshape(2, -1)
        rises = above - below
        for key in np.flatnonzero(np.isnan(rises)):
            side, near = (-1, below[key]) if np.isnan(above[key]) else (1, above[key])
            far = self._variants.follow(numbers[None] + 2 * side * steps[key])[0, DAMAGE]
            rises[key] = side * (4 * near - 3 * damage - far)
            if np.isnan(rises[key]):
                raise no_solution(f" beside this {self.keys[key]}")
        return life, -life * (life * rises) / (2 * _STEP * sizes)

    @cached_property
    def compiled(self) -> Callable[[Floats], float]:
        """The same life as a Numba function of an array, to call inside your own `numba.njit`.

        It cannot raise or warn. It gives NaN for numbers that are not valid or are too few or too
        many, so check the answer that you end with by `analyze`.
        """
        return compiled_life(self._variants)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}

    def _checked(self, x: ArrayLike) -> Floats:
        numbers = np.array(real_array("x", x), np.float64, ndmin=1)
        if numbers.shape != (len(self.keys),):
            raise InputError(
                f"x has shape {numbers.shape}, but must hold one number for each key: "
                f"{', '.join(self.keys)}. For many sets of numbers at once, use sweep()."
            )
        return numbers

    def _bounds(self, numbers: Floats) -> Bounds:
        setup = self._setup
        if not self._strengths_vary:
            return setup.bounds
        varied = numbers_of(setup.material, dict(zip(self.keys, numbers.tolist(), strict=True)))
        return for_variants(setup.bounds, varied, setup.is_nominal)

    def _life(self, numbers: Floats, result: Floats) -> float:
        found = result.tolist()
        if math.isnan(found[DAMAGE]):
            reason = self._variants.fault(numbers)
            raise InputError(reason) if reason else no_solution()
        life = blocks_to_failure(found[DAMAGE])
        found.insert(HIGHEST, life)  # between the tally and the extreme loads
        reached = Reached(*found)
        doubts = reach_doubts(self._bounds(numbers), reached)
        doubts += self._variants.history.doubts_at(life)
        if doubts and (new := of_other_kinds(doubts, self._voiced)):
            self._voiced += new
            pairs = zip(self.keys, numbers, strict=True)
            place = ", ".join(f"{key} = {value:g}" for key, value in pairs)
            voice(doubt.at(f"At {place}") for doubt in new)
        return life


def _checked_keys(keys: Sequence[str]) -> tuple[str, ...]:
    listed = (keys,) if isinstance(keys, str) else tuple(keys) if np.iterable(keys) else ()
    if not listed or not all(isinstance(key, str) for key in listed):
        raise InputError('keys must be a list of names, such as ["kt", "hysteresis.twin_stress"].')
    return listed


def life_function(
    history: AnyHistory,
    material: Material,
    control: Control = "strain",
    keys: Sequence[str] = ("scale",),
    *,
    model: str | None = None,
    published: bool = False,
    relaxed: bool = False,
    probability: float | None = None,
    confidence: float | None = None,
    scale: float = 1.0,
) -> LifeFunction:
    """Life as a function of a few numbers, for an optimiser that calls it very often.

    The history is counted and the material is checked once. The result `f` gives the life as
    `f(x)`, the life and its slopes as `f.gradient(x)`, and is callable from your own compiled code
    as `f.compiled(x)`. It warns of each kind of doubt the first time only.

    Args:
        history: one block of load, as in `analyze`.
        material: gives every number that is no key.
        control: "strain", "stress", or a `Notch`, as in `analyze`.
        keys: what the entries of `x` are: "scale", "offset", "kt", or the dotted path of a
            material number, as in `sweep`.
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        relaxed: let the mean stress relax, as in `analyze`.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.
        scale: a factor on the history, beside any in `x`.

    Example:
        >>> import mgfast as mg
        >>> zek100 = mg.load_material("ZEK100-O")
        >>> f = mg.life_function([80, -80], zek100, mg.Notch(2), ["kt", "hysteresis.twin_stress"])
        >>> round(f([2.5, -160.0]))
        1594
        >>> life, slopes = f.gradient([2.5, -160.0])
        >>> slopes.round().tolist()
        [-3195.0, -16.0]
    """
    options = Options(model, published, relaxed, probability, confidence)
    setup, kt = checked_setup(material, control, options)
    names = _checked_keys(keys)
    check_keys(setup, names)
    counted = scaled_history(history, scale)._reduced
    basis = setup.within(counted.tolerance, counted.assumed)
    function = LifeFunction(Variants(counted, setup, kt, names), basis)
    voice(setup.doubts + counted.doubts)
    return function
