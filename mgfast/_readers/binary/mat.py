"""MAT files up to version 7, through SciPy."""

import contextlib
import math
import warnings
from pathlib import Path

import numpy as np

from ..._doubts import warn
from ..._support.errors import InputError
from .channel import Channel, as_text, check_size
from .tree import Tree, as_note, tree_channels

MAX_BYTES = 2 << 30


def report_objects(names: list[str], tree: Tree, source: object) -> None:
    """Tables, time series and dates are stored in a form that only MATLAB reads."""
    if not names:
        return
    message = (
        f"{source} has variables that cannot be read: {', '.join(names):.200}. If they hold the "
        "signals, as a table or a timeseries may, save them as plain arrays."
    )
    if not tree.arrays:
        raise InputError(message)
    warn("left-out", message)


def _add(tree: Tree, path: str, value: object, objects: list[str]) -> None:
    from scipy.io.matlab import MatlabOpaque

    if isinstance(value, MatlabOpaque):
        # An object at the top has its name inside it.
        objects.append(as_text(value.item(0)[0]) if path == "None" else path)
    elif not isinstance(value, np.ndarray):  # sparse
        objects.append(path)
    elif not value.size:
        return
    elif value.dtype.names:
        for at, record in enumerate(value.ravel("F"), 1):
            group = f"{path}/{at}" if value.size > 1 else path
            for field in value.dtype.names:
                _add(tree, f"{group}/{field}", record[field], objects)
    elif value.dtype.kind == "U":
        tree.add_texts(path, [text.strip() for text in value.ravel().tolist()])
    elif value.dtype.kind == "O":
        cells = value.ravel("F")
        if all(isinstance(c, np.ndarray) and (c.dtype.kind == "U" or not c.size) for c in cells):
            tree.add_texts(path, ["".join(cell.ravel().tolist()).strip() for cell in cells])
        else:
            for at, cell in enumerate(cells, 1):
                _add(tree, f"{path}/{at}", cell, objects)
    elif value.size > 1:
        tree.add_values(path, value)
    elif (note := as_note(value)) is not None:
        tree.add_note(path, note)


def mat_channels(path: Path, source: object) -> list[Channel]:
    import scipy.io

    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{source} is above the limit of 2 GB for MAT. Save it with -v7.3.")
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", scipy.io.matlab.MatReadWarning)
        # All variables are read at once, and they may be compressed. Objects have no shape.
        with contextlib.suppress(TypeError):
            sizes = [math.prod(shape) for _, shape, _ in scipy.io.whosmat(file)]
            check_size([sum(sizes)], str(source))
        variables = scipy.io.loadmat(file)
    tree, objects = Tree(), list[str]()
    for name, value in variables.items():
        if not name.startswith("__"):
            _add(tree, name, value, objects)
    report_objects(objects, tree, source)
    return tree_channels(tree, source)
