"""The marks by which a cell points to a footnote, such as 120¹, 41.5* and 99.5 (a)."""

import re
from collections.abc import Iterable
from itertools import pairwise

_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED = str.maketrans("0123456789()", f"{_DIGITS}⁽⁾")
SUPERSCRIPT = rf"⁽?[{_DIGITS}]+(?:[,˒][{_DIGITS}]+)*[⁾)]?"
_SIGNS = rf"[*†‡§^]{{1,3}}|{SUPERSCRIPT}|[ᵃᵇᶜᵈᵉᶠᵍʰ]"
# Later letters, as in 200 (m), are units.
MARK = rf"(?:{_SIGNS}|\([a-h1-9]\)|\[[a-h1-9]]|(?<= )[a-h1-9]\))"
_MARKED = re.compile(
    rf"(?P<before>(?:{_SIGNS}) ?)?(?P<bare>.*?\d.*?)(?P<after>(?: ?{MARK}){{0,3}})"
)
_LONGEST = 60


def without_marks(text: str) -> tuple[str, str]:
    """Split a text that holds a digit into the bare text and its footnote marks."""
    if len(text) > _LONGEST or not (match := _MARKED.fullmatch(text)):
        return text, ""
    return match["bare"], ((match["before"] or "") + match["after"]).strip()


def with_raised(runs: Iterable[tuple[str, bool]]) -> str:
    """Join (text, is raised) runs, so that a raised run cannot pass for a digit or a unit."""
    runs = list(runs)
    if not any(is_raised for _, is_raised in runs):
        return "".join(text for text, _ in runs)
    is_number = not any(letter.isalpha() for text, raised in runs if not raised for letter in text)
    parts = []
    for text, is_raised in runs:
        is_letter = is_number and is_raised and re.fullmatch(r"[^\W\d]\)?", text.strip())
        raised = text.translate(_RAISED) if is_raised and re.search(r"\d", text) else text
        parts.append(f"({text.strip(' )').lower()})" if is_letter else raised)
    return "".join(parts)


def raised_from(text: str, starts: Iterable[tuple[int, bool]]) -> str:
    """Call `with_raised` on a text, given where each run starts and whether it is raised."""
    pieces = pairwise([(0, False), *starts, (len(text), False)])
    return with_raised((text[start:end], is_raised) for (start, is_raised), (end, _) in pieces)
