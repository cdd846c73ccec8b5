"""An account as one HTML page."""

import base64
import datetime
import hashlib
import io
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import jinja2

from .. import __version__
from .._material import Material
from .._support.files import PathLike, as_path, write_text
from .._support.table import cell
from ..plot._figures import figure_of
from .account import Account, Columns, Panel


class _Picture(NamedTuple):
    words: str  # for those who cannot see it
    png: str  # in base 64


def _picture(panel: Panel) -> _Picture:
    figure, png = figure_of([panel]), io.BytesIO()
    figure.savefig(png, format="png", dpi=130)
    ax = figure.axes[0]
    words = ax.get_title() or f"{ax.get_ylabel()} against {ax.get_xlabel()}"
    return _Picture(words, base64.b64encode(png.getvalue()).decode())


def _rounded(value: object) -> str:
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(_rounded, value))}]"
    return cell(value)


def _constants(material: Material) -> Columns:
    def numbers(table: str) -> str:
        entries = material._table(table).items()
        return ", ".join(
            f"{name} = {_rounded(value)}"
            for name, value in entries
            if name not in ("origin", "source")
        )

    return {
        "table": material.tables,
        "constants": [numbers(table) for table in material.tables],
        **{
            part: [material.get(f"{table}.{part}", "not stated") for table in material.tables]
            for part in ("origin", "source")
        },
    }


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _fingerprints(files: Iterable[PathLike]) -> Columns:
    """By which to know the same files again. A pipe cannot be read twice, and so has none."""
    paths = [path for path in dict.fromkeys(map(as_path, files)) if path.is_file()]
    return {
        "input file": [str(path) for path in paths],
        "bytes": [f"{path.stat().st_size:,}" for path in paths],
        "SHA-256": [_sha256(path) for path in paths],
    }


def write_page(account: Account, path: PathLike) -> None:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["cell"] = cell
    template = environment.from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    today = datetime.datetime.now().astimezone().isoformat(" ", "minutes")
    page = template.render(
        account=account,
        pictures=[_picture(panel) for panel in account.panels()],
        constants=account.material and _constants(account.material),
        origin={**account.made_by, "release": f"mgfast {__version__}", "date": today},
        files=_fingerprints(account.files),
        version=__version__,
        zip=zip,
    )
    write_text(path, page)
