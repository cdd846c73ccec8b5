"""A look at every byte of a text table, to tell whether a fast parser may be trusted with it."""

import numpy as np
from numpy.typing import NDArray

from .jit import kernel

_NINE, _EXPONENT, _LOWER_CASE = np.uint8(ord("9")), np.uint8(ord("e")), np.uint8(32)


@kernel
def census(codes: NDArray[np.uint8], separator: np.uint8) -> tuple[int, bool]:
    """How many separators there are, and whether there is a letter that is no exponent."""
    separators, letters = 0, False
    for at in range(len(codes)):
        code = codes[at]
        separators += code == separator
        is_exponent = np.uint8(code | _LOWER_CASE) == _EXPONENT
        letters |= (code > _NINE) & (code != separator) & (not is_exponent)
    return separators, letters
