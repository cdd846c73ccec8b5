"""What every result with a life can tell about that life."""

from .._material import Material
from .._model.setup import Setup
from .._support.table import Summarised


def is_constrained(setup: Setup) -> bool:
    """Whether the path is axial, while the loops are the equivalent uniaxial ones."""
    return setup.plane_strain and not setup.options.published


class WithBasis(Summarised):
    """A result that keeps the setup with which it was computed."""

    _setup: Setup

    @property
    def material(self) -> Material:
        """As it was given, before any of its numbers vary."""
        return self._setup.material

    @property
    def model(self) -> str:
        """The life model."""
        return self._setup.model

    @property
    def probability(self) -> float:
        """The share of parts that have failed at each computed life."""
        return self._setup.probability

    @property
    def confidence(self) -> float | None:
        """The confidence at which a life is a lower limit; None if it is the best estimate."""
        return self._setup.options.confidence

    @property
    def tolerance(self) -> float | None:
        """That with which the history was prepared; None if each life is exact."""
        return self._setup.tolerance

    @property
    def basis(self) -> str:
        """`probability`, `confidence` and `tolerance` in words, and what else is assumed."""
        return self._setup.basis
