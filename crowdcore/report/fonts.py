"""Fonts for labels that the house font lacks, such as Japanese ones."""

import functools
import logging
import re
from pathlib import Path

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

# Parts of the file names of Japanese fonts on Linux, Windows and macOS, the best first.
_PREFERRED = ("notosanscjk", "notosansjp", "sourcehansans", "ipa", "yugoth", "meiryo", "ヒラキ")
_NOT_REGULAR = re.compile("bold|black|heavy|medium|light|thin|italic|oblique")
_NOT_TEXT = re.compile("lastresort|emoji")


def add_fallback_font(figure: Figure) -> bool:
    """Give an installed font to the texts that need one, and say whether any got it."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    lacking = {text: _lacking(text.get_text(), _house_font()) for text in texts}
    characters = frozenset().union(*lacking.values())
    if not characters:
        return False
    family, still_lacking = _best_font(characters)
    if still_lacking:
        _warn_once()
    for text in texts:
        if family and lacking[text]:
            text.set_fontfamily([*text.get_fontfamily(), family])
    return family is not None


def _house_font() -> FT2Font:
    return font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))


def _lacking(text: str | frozenset[str], font: FT2Font) -> frozenset[str]:
    return frozenset(c for c in text if not c.isascii() and not font.get_char_index(ord(c)))


@functools.cache
def _best_font(characters: frozenset[str]) -> tuple[str | None, frozenset[str]]:
    """The family that has the most of these characters, and those that it has not."""
    best, left = None, characters
    for path in _installed_fonts():
        try:
            font = FT2Font(path)
        except (OSError, RuntimeError):
            continue
        if len(lacking := _lacking(characters, font)) < len(left):
            best, left = (path, font.family_name), lacking
        if not left:
            break
    if best is None:
        return None, left
    font_manager.fontManager.addfont(best[0])
    return best[1], left


@functools.cache
def _installed_fonts() -> list[str]:
    """From the disk, since matplotlib's own list may be older than a font."""

    def rank(path: str) -> tuple[bool, list[bool], str]:
        name = re.sub("[-_ ]", "", Path(path).stem.lower())
        return bool(_NOT_REGULAR.search(name)), [part not in name for part in _PREFERRED], path

    paths = font_manager.findSystemFonts()
    return sorted((path for path in paths if not _NOT_TEXT.search(path.lower())), key=rank)


@functools.cache
def _warn_once() -> None:
    logging.getLogger(__name__).warning(
        "Warning: no installed font has all the characters of your labels, so the figures show "
        "boxes for some. For Japanese, install Noto Sans CJK (on Debian and Ubuntu: "
        "apt install fonts-noto-cjk). The tables are not affected."
    )
