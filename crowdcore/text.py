"""Text files as people save them, and strings that remember which file they came from."""

import codecs
import contextlib
import os
import re
import unicodedata
from pathlib import Path

from crowdcore.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")
# Raised, lowered and circled digits and fractions are no twins of plain ones: 10² is not 102.
_NO_SMALL_DIGITS = re.compile("[^¹²³¼-¾\u2070-\u209f\u2150-\u215f\u2460-\u24ff]+")
# In Windows-1252: one accented letter or sign, an apostrophe in a word, or a pair such as öß.
_WESTERN = re.compile(
    rb"(?<![\x80-\xff])(?:[\xa0-\xff]|(?<=[A-Za-z])(?:\x92|[\xc7\xdf-\xff][\xc3\xdf-\xff]))"
    rb"(?![\x80-\xff])"
)


class Located(str):
    """A string from a study file. Paths in it count from that file's folder."""

    file: Path
    line: int

    @classmethod
    def at(cls, text: str, file: Path, line: int) -> "Located":
        located = cls(text)
        located.file, located.line = file, line
        return located


def named_file(name: str | Path) -> Path:
    """The file that `name` means: beside its study file, or else in the working folder."""
    folder = name.file.parent if isinstance(name, Located) else Path()
    path = folder / str(name).strip()
    if os.path.lexists(path):
        return path
    # As typed on Windows, or with the other way of composing letters that macOS has.
    typed = os.path.expanduser(str(name).strip().replace("\\", "/"))  # noqa: PTH111
    others = (folder / unicodedata.normalize(form, typed) for form in ("NFC", "NFD"))
    return next((other for other in others if os.path.lexists(other)), path)


def read_bytes(path: Path, limit: int) -> bytes:
    """A regular file's contents, refused unread if they are longer than `limit` bytes."""
    try:
        if not path.is_file():
            raise InputError("there is no such file", "Check its name and folder.", file=path)
        if path.stat().st_size > limit:
            cause = f"the file is larger than the limit of {limit // 2**20} MiB"
            raise InputError(cause, "Check that it is the right file, or simplify it.", file=path)
        return path.read_bytes()
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror})"
        raise InputError(cause, "Check its name and permissions.", file=path) from None


def read_text(path: Path, limit: int) -> str:
    """A file's text in whatever encoding it has, with plain newlines and no byte-order mark."""
    try:
        return decode(read_bytes(path, limit))
    except InputError as error:
        error.file = path
        raise


def decode(raw: bytes, declared: str | None = None) -> str:
    """`read_text` for bytes. An encoding that they declare counts if they are not Unicode."""
    text = (_decode(raw, declared) or "").rstrip("\0")
    if "\0" in text or (not text and raw not in (b"", *(mark for mark, _ in _MARKS))):
        raise InputError("this is not a text file", "Save it as UTF-8 text.")
    lines = re.sub(r"\r++\n?", lambda run: "\n" * (run[0][-1] == "\n" or len(run[0])), text)
    return lines.replace("\ufeff", "").rstrip("\x1a")


def narrow(text: str) -> str:
    """`text` with full-width digits, letters, signs and spaces as their ASCII twins."""
    plain = _NO_SMALL_DIGITS.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return plain.replace("\u2212", "-")


def fold(word: str) -> str:
    """A keyword in the one form that it is compared in."""
    return narrow(word).strip().casefold()


def _decode(raw: bytes, declared: str | None) -> str | None:
    marked = [encoding for mark, encoding in _MARKS if raw.startswith(mark)]
    if marked:
        encodings = marked[:1]
    elif b"\0" in raw.rstrip(b"\0"):
        order = "le" if raw[1::2].count(0) > raw[::2].count(0) else "be"
        encodings = [f"utf-32-{order}", f"utf-16-{order}"]
    elif b"\x1b$B" in raw:
        encodings = ["iso2022_jp_ext"]
    else:
        encodings = ["utf-8", declared or "utf-8"]
    for encoding in encodings:
        with contextlib.suppress(UnicodeDecodeError):
            return raw.decode(encoding)
    return None if marked or b"\0" in raw else _decode_legacy(raw)


def _decode_legacy(raw: bytes) -> str | None:
    """Japanese or Western European. A few labels are too few for statistics, so rules go first."""
    mixed = raw.decode(errors="surrogateescape")
    stray = len(_STRAY.findall(mixed))
    if 4 * stray <= len(re.findall(r"[^\0-\x7f]", mixed)):  # UTF-8 that something was pasted into
        return _STRAY.sub(lambda at: bytes([ord(at[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
    # Accented letters with their neighbours often decode as kanji too, but they stand alone.
    if re.search(rb"[\x80-\xff]", _WESTERN.sub(b"", raw)):
        for encoding in ("euc_jp", "cp932"):
            with contextlib.suppress(UnicodeDecodeError):
                return raw.decode(encoding)
    try:
        return raw.decode("cp1252")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        best = from_bytes(raw).best()
        return None if best is None else str(best)
