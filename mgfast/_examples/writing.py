"""`write_examples`."""

import filecmp
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .._doubts import warn
from .._support.files import PathLike, as_path, explained, replacing

_PACKAGE = Path(__file__).parents[1]


def _sources() -> Path:
    packaged = Path(__file__).with_name("files")
    return packaged if packaged.is_dir() else _PACKAGE.parent / "examples"


def _make_in(folder: Path) -> None:
    shutil.copytree(
        _sources(), folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__", ".*")
    )
    from ..field import example

    for file in example():
        shutil.copyfile(file, folder / file.name)
    # The scripts must import this very mgfast, even from a clone that is not installed.
    search = os.pathsep.join(filter(None, (str(_PACKAGE.parent), os.environ.get("PYTHONPATH"))))
    for script in sorted(folder.glob("synthetic_*.py")):
        done = subprocess.run(
            [sys.executable, "-B", script.name],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": search},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            cause = done.stderr.strip().rpartition("\n")[2]
            warn("not-written", f"{script.name} could not write its data: {cause}")


def write_examples(folder: PathLike) -> list[Path]:
    """Write the sample data, study files and scripts that the manual uses, and list them.

    The data are synthetic. A file that is there already is never overwritten: if it differs, it is
    named in a warning, and left off the list.

    Args:
        folder: where to write them. It is made if it does not exist.

    Example:
        >>> import mgfast as mg, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     "loads.csv" in [path.name for path in mg.write_examples(folder)]
        True
    """
    target, written, kept = as_path(folder), [], []
    with explained("write to", target), tempfile.TemporaryDirectory() as scratch:
        target.mkdir(parents=True, exist_ok=True)
        _make_in(Path(scratch))
        for source in filter(Path.is_file, sorted(Path(scratch).rglob("*"))):
            name = source.relative_to(scratch)
            if not (target / name).exists():
                (target / name).parent.mkdir(parents=True, exist_ok=True)
                with replacing(target / name) as partial:
                    shutil.copyfile(source, partial)
            if filecmp.cmp(source, target / name, shallow=False):
                written.append(target / name)
            else:
                kept.append(str(name))
    if kept:
        warn(
            "not-written",
            f"Kept as they were, though they differ from the examples: {', '.join(kept)}.",
        )
    return written
