"""Text becomes concepts, by the vocabulary in resources/header_words.toml."""

import re
import tomllib
import unicodedata
from collections import Counter
from functools import cache, lru_cache
from importlib.resources import files

UNKNOWN = "unknown"
MISSING_WORDS = ("n/a", "na", "n.a.", "none", "nan", "null")
BRACKETS = re.compile(r"\([^)]*\)|\[[^]]*]")
_PLAIN_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d"})
_LONGEST_PHRASE = 6
_LONGEST_TEXT = 200

_Phrase = tuple[str, ...]


def words(text: str) -> _Phrase:
    """Split a text into lower-case words without accents. Korean is split into syllables."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", text)
    if text.isascii():
        return tuple(re.findall(r"\d+|[a-z]+", text.lower()))
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(re.findall(r"[가-힣]|\d+|[^\W\d_가-힣]+", unicodedata.normalize("NFC", plain)))


@lru_cache(maxsize=2**16)
def concepts(text: str) -> tuple[str, ...]:
    """Return each phrase's concept in turn, such as "bidder" or `UNKNOWN`. Numbers have none."""
    if len(text) > _LONGEST_TEXT:
        return (UNKNOWN,)
    meanings, rest, found = _meanings(), words(text), []
    while rest:
        size = next((n for n in range(_LONGEST_PHRASE, 1, -1) if rest[:n] in meanings), 1)
        if not rest[0].isdecimal():
            found.append(meanings.get(rest[:size], UNKNOWN))
        rest = rest[size:]
    return tuple(found)


def is_yes(cell: object) -> bool:
    """Whether a cell in a column of flags says yes, in any language."""
    text = str(cell).lower()
    return text in ("1", "1.0", "j", "s", "o", "e", "t", "✓", "✔") or concepts(text) == ("yes",)


def is_no(cell: object) -> bool:
    text = str(cell).lower()
    return text in ("0", "0.0", "n", "no", "h", "f", "-") or concepts(text) == ("no",)


@cache
def word_groups(file: str) -> dict[str, re.Pattern[str]]:
    """Load a vocabulary as a pattern for each group, which matches `words` joined by spaces."""

    def pattern(entry: str) -> str:
        before, after = (r"\w*" * (end == "*") for end in (entry[0], entry[-1]))
        return before + " ".join(words(entry)) + after

    groups = tomllib.loads(files("resources").joinpath(file).read_text("utf-8"))
    return {
        group: re.compile(rf"\b(?:{'|'.join(pattern(e.strip()) for e in entries.split(','))})\b")
        for group, entries in groups.items()
    }


def header_languages(text: str) -> Counter[str]:
    """Count the text's words that belong to each language other than English."""
    present = {(word,) for word in words(text) if len(word) > 3}
    return Counter(
        language for language, _, phrase in vocabulary() if phrase in present and language != "en"
    )


@cache
def month_number(word: str) -> int | None:
    """Return 1 to 12 for a month's name, or for a start of one that fits no other month."""
    fitting = {number for name, number in _months() if name == word}
    if not fitting and len(word) >= 3:
        fitting = {number for name, number in _months() if name.startswith(word)}
    return fitting.pop() if len(fitting) == 1 else None


@cache
def vocabulary() -> list[tuple[str, str, _Phrase]]:
    """List every phrase of the vocabulary as (language, concept, words)."""
    return [
        (language, concept, words(phrase))
        for language, entries in _file().items()
        for concept, phrases in entries.items()
        if concept != "months"
        for phrase in phrases.split(",")
    ]


@cache
def _meanings() -> dict[_Phrase, str]:
    return {phrase: concept for _, concept, phrase in vocabulary()}


@cache
def _months() -> list[tuple[str, int]]:
    return [
        (name, number)
        for entries in _file().values()
        for number, names in enumerate(entries.get("months", "").split(","), 1)
        for name in words(names)
    ]


@cache
def _file() -> dict[str, dict[str, str]]:
    return tomllib.loads(files("resources").joinpath("header_words.toml").read_text("utf-8"))
