"""What is known of a metal's life curves before it is tested."""

import math
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats

# A curve is written as: ln(elastic term), ln(−its exponent), ln(plastic term), ln(−its exponent).
# Each term is taken at a life where it matters, so that it says little about its exponent.
PIVOTS = np.log([1e4, 1e3])  # reversals
_WIDENING = 1.5  # eight metals do not span all metals


class _Metal(NamedTuple):
    modulus: float
    strength: float
    b: float
    ductility: float
    c: float


_METALS = (
    _Metal(203_000, 915, -0.095, 0.26, -0.47),  # Man-Ten steel: SAE AE-6
    _Metal(203_000, 1160, -0.075, 1.06, -0.75),  # RQC-100 steel: SAE AE-6
    _Metal(206_843, 849.4, -0.0437, 2.0907, -0.745),  # SAE 10B20 steel: Conle 1974
    # The Uniform Material Law of Bäumel and Seeger, at tensile strengths of 600 and 400 MPa.
    _Metal(206_000, 1.5 * 600, -0.087, 0.59, -0.58),  # steel
    _Metal(70_000, 1.67 * 400, -0.095, 0.35, -0.69),  # aluminium
    # Magnesium, with the sources that the library gives.
    _Metal(44_080, 389.351, -0.117, 0.272, -0.563),  # ZEK100-O
    _Metal(44_000, 495.82, -0.115, 1.589, -0.939),  # AZ31B
    _Metal(44_000, 450, -0.12, 0.26, -0.71),  # AZ31B-F
)


class Prior(NamedTuple):
    """Independent normal distributions for the four numbers of a curve."""

    mean: Floats
    deviation: Floats

    def __str__(self) -> str:
        elastic, plastic = -np.exp(self.mean[1::2])
        return (
            f"a weak prior from {len(_METALS)} published curves of steel, aluminium and "
            f"magnesium, with exponents near {elastic:.2f} and {plastic:.2f}"
        )


def _curve_of(metal: _Metal, model: str, modulus: float) -> Floats:
    """The curve of a Masing metal with these strains, but of the given modulus."""
    elastic, b, c = metal.strength / metal.modulus, metal.b, metal.c
    coefficients, exponents = [elastic, metal.ductility], [b, c]
    if model != "coffin-manson":
        hardening = b / c
        shares = (1.0, 1.0) if model == "swt" else (0.5, 4 * (1 - hardening) / (1 + hardening))
        coefficients = [
            share * modulus * elastic * strain
            for share, strain in zip(shares, coefficients, strict=True)
        ]
        exponents = [2 * b, b + c]
    return np.ravel(
        [
            (math.log(coefficient) + exponent * pivot, math.log(-exponent))
            for coefficient, exponent, pivot in zip(coefficients, exponents, PIVOTS, strict=True)
        ]
    )


def prior_for(model: str, modulus: float) -> Prior:
    """The prior of "coffin-manson", "swt" or "jahed-varvani"."""
    curves = np.array([_curve_of(metal, model, modulus) for metal in _METALS])
    return Prior(curves.mean(0), _WIDENING * curves.std(0, ddof=1))
