"""The bytes of a text table as text."""

import codecs
import functools
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from ..._support.errors import InputError
from ..._support.files import CODE_PAGES, decode, likely_page, unusual_lines, wide_encoding
from ..units import find_unit, kind_by_name

_BLOCK = 1 << 20  # bytes
_PADDING = b"\x1a\0"
_WORD = re.compile(r"[^\s,;|_\"()\[\]（）]+")


def _known_words(text: str) -> int:
    """How many different words are units or loads that need more than ASCII, such as µm/m."""
    words = {word for word in _WORD.findall(text) if not word.isascii()}
    return sum(
        bool(find_unit(word) or (kind_by_name(word) and not re.search("[a-z]", word)))
        for word in words
    )


def code_page(head: bytes) -> str | None:
    """The legacy code page of a table's first bytes, if they show one.

    A guess from a few letters can go wrong. The words that we know settle it.
    """
    if head.isascii() or wide_encoding(head) or "\ufffd" not in head.decode("utf-8", "replace"):
        return None
    unusual = unusual_lines(head)
    pages = (likely_page(unusual), *CODE_PAGES, "cp850", "cp866", "mac_roman")
    return max(pages, key=lambda page: _known_words(unusual.decode(page, "replace")))


def _as_utf8(reads: Iterable[bytes], encoding: str, source: object) -> Iterator[bytes]:
    decoder, start = codecs.getincrementaldecoder(encoding)(), 0
    try:
        for raw in reads:
            yield decoder.decode(raw).encode()
            start += len(raw)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{source} is damaged {encoding} text near byte {start + error.start}. Save it again."
        ) from None


def _cut_between_lines(reads: Iterable[bytes]) -> Iterator[bytes]:
    """Without the padding that some loggers leave at the end of a file."""
    held: list[bytes] = []
    padded = False
    for raw in reads:
        # A CR at the very end may be half of a line's end.
        if cut := raw.rfind(b"\n") + 1 or raw.rstrip(b"\r").rfind(b"\r") + 1:
            yield b"".join([*held, raw[:cut]])
            held, padded = [], False
        is_padding = not raw[cut:].rstrip(_PADDING)
        if not (padded and is_padding):
            held.append(raw[cut:])
        padded = is_padding and raw.endswith(b"\0")
    yield b"".join(held).rstrip(_PADDING)


def text_blocks(file: BinaryIO, page: str | None, source: object) -> Iterator[str]:
    """The text of a file, some whole lines at a time, with "\\n" for every line end."""
    encoding, line = wide_encoding(file.read(2000)), 1
    file.seek(0)
    reads: Iterable[bytes] = iter(functools.partial(file.read, _BLOCK), b"")
    if encoding:
        reads, page = _as_utf8(reads, encoding, source), "utf-8"
    for raw in _cut_between_lines(reads):
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if b"\0" in raw:
            line += raw.count(b"\n", 0, raw.index(b"\0"))
            raise InputError(
                f"{source} has binary data in line {line}. Save it as text, or as xlsx, Parquet, "
                "HDF5, MAT, npy, RPC-III, TDMS or MDF."
            )
        line += raw.count(b"\n")
        yield (raw.decode(page, "replace") if page else decode(raw, source)).lstrip("\ufeff")
