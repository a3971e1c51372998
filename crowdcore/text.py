"""Text files as people save them, and strings that remember which file they came from."""

import codecs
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
    return folder / str(name).strip()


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
    text = _decode(read_bytes(path, limit))
    if text is None or "\0" in text:
        raise InputError("this is not a text file", "Save it as UTF-8 text.", file=path)
    return re.sub(r"\r+\n|\r", "\n", text).replace("\ufeff", "").rstrip("\x1a")


def narrow(text: str) -> str:
    """`text` with full-width digits, letters, signs and spaces as their ASCII twins."""
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-")


def fold(word: str) -> str:
    """A keyword in the one form that it is compared in."""
    return narrow(word).strip().casefold()


def _decode(raw: bytes) -> str | None:
    marked = [encoding for mark, encoding in _MARKS if raw.startswith(mark)]
    if marked:
        encodings = marked[:1]
    elif b"\0" in raw:
        encodings = ["utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8"]
    try:
        return raw.decode(encodings[0])
    except UnicodeDecodeError:
        return None if marked or b"\0" in raw else _decode_legacy(raw)


def _decode_legacy(raw: bytes) -> str | None:
    """Japanese or Western European. A few labels are too little for statistics, so try rules first."""
    for encoding in ("euc_jp", "cp932"):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        # An accented letter and its neighbour also decode as one kanji, in the middle of a word.
        lone = re.findall(r"[A-Za-z][^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f][a-z]", text)
        if len(lone) < len(re.findall(r"[^\0-\x7f]+", text)) or re.search("[\u3000-\u30ff]", text):
            return text
    try:
        return raw.decode("cp1252")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        best = from_bytes(raw).best()
        return None if best is None else str(best)
