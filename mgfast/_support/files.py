"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import contextlib
import itertools
import os
import secrets
import shutil
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

from .errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MAX_TOML_BYTES = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = set("äöüßÄÖÜéèêëàâçîïôùûÉÈÀáíóúñãõåøæÅØµ°²³·±×–—‘’“”„€§½‰©®\xa0")
# Among all that it knows, the detector goes far wrong on the few letters of a header.
CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "gb18030",
    "big5hkscs",
    "cp932",
    "cp949",
)


def as_path(path: object) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"A file name must be text or a path, not {type(path).__name__}.")
    return Path(os.path.expanduser(path))


@contextlib.contextmanager
def explained(action: str, path: PathLike) -> Iterator[None]:
    """Report a failure of the operating system as bad input."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or error
        raise InputError(
            f"Cannot {action} {path}: {reason}. Check the path and its permissions."
        ) from error


def wide_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:2000:2], start[1:2000:2]
    for mostly_zero, other, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if mostly_zero.count(0) > 0.6 * len(mostly_zero) and other.count(0) < 0.1 * len(other):
            return encoding
    return None


def unusual_lines(raw: bytes) -> bytes:
    """The first that are not ASCII, since only they tell of the code page."""
    lines = (line[:2000] for line in raw.splitlines() if not line.isascii())
    return b"\n".join(itertools.islice(lines, 50))


def likely_page(unusual: bytes) -> str:
    # The detector guesses badly from the two or three accents of a Western header.
    if all(
        letter.isascii() or letter in _WESTERN for letter in unusual.decode("cp1252", "replace")
    ):
        return "cp1252"
    import chardet

    return chardet.detect(unusual, include_encodings=CODE_PAGES)["encoding"] or "cp1252"


def decode(raw: bytes, name: object) -> str:
    if encoding := wide_encoding(raw):
        try:
            return raw.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError as error:
            raise InputError(
                f"{name} is damaged {encoding} text at byte {error.start}. Save it again."
            ) from None
    with contextlib.suppress(UnicodeDecodeError):
        return raw.decode("utf-8")
    return raw.decode(likely_page(unusual_lines(raw)), "replace")


def read_toml(path: PathLike) -> dict[str, object]:
    with explained("read", path), as_path(path).open("rb") as file:
        raw = file.read(MAX_TOML_BYTES + 1)
    if len(raw) > MAX_TOML_BYTES:
        raise InputError(
            f"{path} is larger than the 1 MB limit of a TOML file. Is it the right file?"
        )
    text = decode(raw, path).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Numbers take a decimal point and no unit; "
            "text takes straight \"quotes\", or 'single' ones if it holds a backslash."
        ) from None


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A temporary file that takes the place of `path` once the block has ended without error."""
    target = as_path(path)
    with explained("write", path):
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {path}: it is not an ordinary file. Give a file name.")
        target = target.resolve()
        partial = target.with_name(f".mgfast-{secrets.token_hex(6)}{target.suffix}")
        try:
            yield partial
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8", errors="replace")
