"""The one place that reads and decodes users' text files."""

import codecs
import gzip
import hashlib
import logging
import re
import zlib
from pathlib import Path
from typing import NamedTuple

from shipsim._base.errors import InputError

MAX_BYTES = 256 * 2**20

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp874", "cp932", "euc_jp", "gb18030", "big5", "cp949", "koi8_r", "cp850", "mac_roman"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
# What other code pages look like when they are decoded as a western one.
_NOT_WESTERN = re.compile(
    r"[\xa1-ÿ]{4}|[^\x00-\x7fÀ-ÿŠšŒœ€£¥§©®°±²³µ·«»¿¡ºª¼½¾…•™\xa0\xb4\u2013\u2014\u2018\u2019“”„]"
    r"|[£¥§©±³¼½¾„][A-Za-z]|[a-z][¿¡•…][a-z]|[a-z][À-ÖØ-ÞŠŒ]"
)


class Decoded(NamedTuple):
    """A file's text, its encoding, and whether that encoding is only the likeliest one."""

    text: str
    encoding: str
    guessed: bool


def read_text(path: Path) -> str:
    """The text of a file in any common encoding, gzipped or not, with `\\n` for line ends."""
    return text_of(read_bytes(path), path)


def text_of(data: bytes, path: Path) -> str:
    """Decode a file's content, with a warning if the code page may well be another."""
    text, encoding, guessed = decode(data, path)
    if guessed and (encoding != "cp1252" or _NOT_WESTERN.search(text)):
        logging.getLogger("shipsim").warning(
            f"Warning: {path} is not UTF-8, and was read as {encoding}, which may garble names. "
            "Save it as UTF-8."
        )
    return text


def read_bytes(path: Path) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    try:
        with path.open("rb") as file:
            packed = file.peek(2).startswith(b"\x1f\x8b")
            data = (gzip.GzipFile(fileobj=file) if packed else file).read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and folder.") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path}: this gzip file is damaged. Copy or pack it again.") from None
    except OSError as error:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.") from None
        raise InputError(
            f"{path} cannot be read ({error.strerror}). "
            "Check its permissions, and close any program that has it open."
        ) from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path} holds more than {MAX_BYTES // 2**20} MB. Check that it is the right file."
        )
    return data


def decode(data: bytes, path: Path) -> Decoded:
    """Decode the content of the file at `path`, which is named in errors."""
    guessed = False
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data)
    if encoding is None:
        guessed = not _is_utf8(data)
        encoding = _code_page(data) if guessed else "utf-8"
    not_text = InputError(f"{path} is not a text file. Save it as plain text in UTF-8.")
    if encoding is None:
        raise not_text
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{path}, line {line}: the file is {encoding.upper()} text, but this line is "
            "not. Save it again as UTF-8."
        ) from None
    if _CONTROL.search(text):
        raise not_text
    text = text.lstrip("\ufeff").rstrip("\x1a")  # Ctrl-Z ends files from DOS programs.
    return Decoded(re.sub(r"\r+\n|\r", "\n", text), encoding, guessed)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark, told from where the zero bytes fall."""
    sample = data[:4096]
    if b"\0" not in sample:
        return None
    if not any(sample[3::4]) and not any(sample[2::4]):
        return "utf-32-le"
    if not any(sample[0::4]) and not any(sample[1::4]):
        return "utf-32-be"
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(sample) // 20):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    """Whether the data is UTF-8, or is that apart from a few stray bytes."""
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    return sound >= 2 * stray


def _code_page(data: bytes) -> str | None:
    """The likeliest legacy code page, or None for data that is not text."""
    if b"\0" in data:
        return None
    # A few accents are too little for statistics, so western text is recognised first.
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:2000])
    if not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        return "cp1252"

    from charset_normalizer import from_bytes

    for evidence in (sample, data):
        if best := from_bytes(evidence, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252"


def file_digest(path: Path) -> str:
    """The SHA-256 of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
