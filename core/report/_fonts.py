"""Fonts for a text: DejaVu Sans, which comes with Matplotlib, and then the computer's own."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import matplotlib
from fontTools.ttLib import TTFont
from matplotlib import font_manager

_FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
REGULAR, BOLD = _FOLDER / "DejaVuSans.ttf", _FOLDER / "DejaVuSans-Bold.ttf"
ITALIC = _FOLDER / "DejaVuSans-Oblique.ttf"
_MILLIMETRES_IN_POINT = 25.4 / 72


def further_fonts(text: str) -> tuple[dict[str, str], set[str]]:
    """Finds the fonts that a text needs besides DejaVu, by family, and the characters none has."""
    usual = _characters(str(REGULAR)) & _characters(str(BOLD))
    missing, families = {each for each in set(text) - {"\n"} if ord(each) not in usual}, {}
    for family, path in _installed() if missing else ():
        found = {each for each in missing if ord(each) in _characters(path)}
        if found and _can_be_embedded(path):
            families[family] = path
            if not (missing := missing - found):
                break
    return families, missing


def spelt_out(text: str, missing: set[str]) -> str:
    """Writes each missing character as its code point, so that two names never print alike."""
    return text.translate({ord(each): f"[U+{ord(each):04X}]" for each in missing})


def cut_to(text: str, letters: int) -> str:
    """Puts a text on one line, and cuts it with "…" if it would be wider than so many letters."""
    text, usual, used = text.replace("\n", " "), _characters(str(REGULAR)), 0
    _, missing = further_fonts(text[:letters])
    for place, each in enumerate(text):
        used += len(spelt_out(each, missing)) if each in missing else 1 + (ord(each) not in usual)
        if used > letters:
            return text[:place].rstrip() + "…"
    return text


def width(text: str, size: float, *, bold: bool = False) -> float:
    """Measures a text in millimetres, at a size in points. A character not in DejaVu is an em."""
    advances = _advances(BOLD if bold else REGULAR)
    return sum(advances.get(ord(each), 1.0) for each in text) * size * _MILLIMETRES_IN_POINT


@cache
def _advances(path: Path) -> dict[int, float]:
    with TTFont(path, lazy=True) as font:
        metrics, square = font["hmtx"], font["head"].unitsPerEm
        return {code: metrics[name][0] / square for code, name in font.getBestCmap().items()}


def _installed() -> Iterator[tuple[str, str]]:
    """Lists the family and file of the computer's upright fonts, with plain sans-serif first."""
    faces = [
        face
        for face in font_manager.fontManager.ttflist
        if face.style == "normal" and Path(face.fname).parent != _FOLDER
    ]
    faces.sort(key=lambda f: (f.weight != 400, "Sans" not in f.name, "Mono" in f.name, f.name))
    return ((face.name, str(face.fname)) for face in faces)


@cache
def _characters(path: str) -> frozenset[int]:
    """Gives a font's code points, or none if it has no outlines or forbids embedding."""
    try:
        with TTFont(path, fontNumber=0, lazy=True) as font:
            is_restricted = "OS/2" in font and font["OS/2"].fsType & 0xF == 2
            is_usable = ("glyf" in font or "CFF " in font) and not is_restricted
            return frozenset(font.getBestCmap() if is_usable else ())
    # A broken font on this computer, which fontTools reports in many ways, must not stop a report.
    except Exception:
        return frozenset()


@cache
def _can_be_embedded(path: str) -> bool:
    """Tries the font in a PDF of one character, since fpdf2 lists nowhere what it needs of one."""
    from fpdf import FPDF

    try:
        trial = FPDF()
        trial.add_font("tried", "", path)
        trial.add_page()
        trial.set_font("tried")
        trial.set_text_shaping(True)
        trial.cell(text=chr(max(_characters(path))))
        trial.output()
    except Exception:
        return False
    return True
