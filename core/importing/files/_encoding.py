"""Bytes become text, whether or not the file says how."""

import codecs
import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import charset_normalizer

from core.importing.syntax import missing_choice
from core.importing.words.vocabulary import header_languages

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")
_CENTRAL = ("cp1250", "iso8859_2", "cp852", "mac_latin2")
# A list of bank names is too short for statistics, but each word keeps to one alphabet.
# Spaces separate the alphabets that share a code page.
_ALPHABETS = {
    "western": (_WESTERN, "àâçèéêëîïôùûüœ äöüß áéíñóúüºª áàâãçéêíóôõú àèéìòù åäæéöø"),
    "tr": (("cp1254", "cp857", "mac_turkish"), "çğıöşüâîûİ"),
    "pl": (_CENTRAL, "ąćęłńóśźż"),
    "cs": (_CENTRAL, "áčďéěíňóřšťúůýžäľôöü"),
    "hu": (_CENTRAL, "áéíóöőúüű"),
    "ro": (_CENTRAL, "ăâîşţ"),
}
_SYMBOLS = "\u00a0€£°’–—−"
_SAMPLE_BYTES = 2**20
_SAMPLE_WORDS = 10_000
_GOOD_FIT = 0.9
# Letters from the commonest down, roughly. A list of names is too short for finer statistics.
_SCRIPTS = (
    (("cp1251", "koi8_r", "cp866", "iso8859_5"), "аоениртсклвмдбпугяызьйчфхіжшюцэщёъїєґјљњћђџ"),
    (("cp1253", "cp737"), "αοιετνηρσκπμλςυίάόέγήδωύχθώφβξζψϊϋΐ"),
    (("cp1256", "cp720"), "اليمنروبتةعدكسهفقحأجشطصىخإزثضذغئءظآؤکپچگژ"),
    (("cp1255",), "יוהלאבמרתנשםעקדחפסכןגטצזךףץ"),
    (("cp874",), "านรกอเงมยิลวั่ดที้ตสะปบคหแพขจไใชีืุู็โำศธึ์ณซถผภญษฟฐฉฝฮ"),
)
# Characters that few lists of bidders are without.
_IDEOGRAPHIC = (
    ("cp932", "銀行|証券|證券|信託|金庫|生命|電力|会社|[ぁ-ん]{3}|[ァ-ヶー]{4}"),
    ("gb18030", "银行|证券|公司|中国|保险|基金|电力"),
    ("cp950", "銀行|證券|公司|票券|人壽|郵政|電力"),
)
_ALIEN, _ODD_CASE = -9.0, -4.0


def decode(data: bytes, file: str, encoding: str | None) -> tuple[str, str | None]:
    """Return the text, and its encoding if that had to be guessed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_utf16(data[:4096]) or "utf-8"
    try:
        return data.decode(chosen), None
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        # Accents that did decode show that the file is UTF-8 with damage, not in a code page.
        if marked or encoding or chosen != "utf-8" or _is_mostly_utf8(data):
            raise missing_choice(
                f"{file}, line {line}: the text is not valid {chosen.removesuffix('-sig')}. "
                "Save the file again as UTF-8, or name its encoding.",
                "encoding",
            ) from None
    if guess := _guess(data):
        return data.decode(guess), guess
    raise missing_choice(f"{file} is not in a text encoding that Stopout recognises.", "encoding")


def known_encoding(name: str) -> str | None:
    """Check a declared encoding. As in browsers, Latin-1 and ASCII mean Windows' code page."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    return {"iso8859-1": "cp1252", "ascii": "cp1252"}.get(codecs.lookup(name).name, name)


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    valid = data.decode(errors="ignore")
    accents = len(valid) - len(valid.encode("ascii", errors="ignore"))
    return accents > 2 * (len(data) - len(valid.encode()))


def _guess(data: bytes) -> str | None:
    words = {word for word in set(re.findall(rb"[A-Za-z\x80-\xff]+", data)) if not word.isascii()}
    sample = b" ".join(sorted(words)[:_SAMPLE_WORDS])
    scores: dict[str, tuple[float, int]] = {}
    for language, (encodings, letters) in {**_ALPHABETS, "ko": (("cp949",), "")}.items():
        for encoding in encodings:
            if _decoded(data, encoding):
                languages = header_languages(data[:4096].decode(encoding, errors="ignore"))
                fit = _fit(sample.decode(encoding, errors="replace"), letters)
                score = fit, languages[language]
                scores[encoding] = max(score, scores.get(encoding, score))
    best = max(scores, key=scores.__getitem__, default=None)
    end = data.find(b"\n", _SAMPLE_BYTES)
    script = _guess_script(data[:end] if end > 0 else data, sample.split())
    is_good = best is not None and scores[best][0] >= _GOOD_FIT
    if script and not (is_good and best == "cp949") and _decoded(data, script):
        return script
    if is_good:
        return best
    match = charset_normalizer.from_bytes(data[:_SAMPLE_BYTES]).best()
    latin = best and scores[best][0] >= 0.5
    return match.encoding if match and not latin and _decoded(data, match.encoding) else best


def _fit(text: str, letters: str) -> float:
    """Return the share of non-ASCII characters that suit one of the alphabets; "" is Korean."""
    counts = Counter(character for character in text if not character.isascii())
    if not letters:
        # Common syllables take two bytes in EUC-KR; misread Latin text gives rare ones.
        fitting = sum(
            count
            for each, count in counts.items()
            if "가" <= each <= "힣" and len(each.encode("euc_kr")) == 2
        )
        return fitting / counts.total()
    alphabets = [each + each.upper() + _SYMBOLS for each in letters.split()]
    fitting = sum(
        max(sum(each in alphabet for each in word if not each.isascii()) for alphabet in alphabets)
        for word in text.split(" ")
    )
    long_runs = sum(map(len, re.findall(r"[^\x00-\x7f]{5,}", text)))
    inner = sum(
        before.islower() and (each.isupper() or each in "€£°–—") and not each.isascii()
        for before, each in pairwise(text)
    )
    inner += sum(
        before.isalpha() and each.isupper() and not each.isascii() and after.islower()
        for before, each, after in zip(text, text[1:], text[2:], strict=False)
    )
    return (fitting - long_runs - inner) / counts.total()


def _guess_script(data: bytes, words: Sequence[bytes]) -> str | None:
    """Return the likeliest code page of a non-Latin script, or `None` if the words look Latin."""
    sample = b" ".join(words)
    for encoding, signs in _IDEOGRAPHIC:
        if re.search(signs, _decoded(data, encoding)):
            return encoding
    foreign = sum(len(word) for word in words if len(word) > 2 and min(word) > 127)
    if foreign < 0.6 * sum(map(len, words)):
        return None
    scores = {
        encoding: _likelihood(_decoded(sample, encoding), letters)
        for encodings, letters in _SCRIPTS
        for encoding in encodings
        if _decoded(data, encoding)
    }
    return max(scores, key=scores.__getitem__, default=None)


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return ""


def _likelihood(text: str, letters: str) -> float:
    """Return a text's log likelihood, if each of `letters` is a tenth rarer than the last."""
    total = 0.0
    for word in text.split(" "):
        ranks = (letters.find(each) for each in word.lower() if not each.isascii())
        total += sum(_ALIEN if rank < 0 else math.log(0.1 * 0.9**rank) for rank in ranks)
        if word.lower() != word.upper():
            # A capital and then small letters is what a name looks like.
            is_one_case = word.isupper() or word.islower()
            total += 2 if word.istitle() else 0 if is_one_case else _ODD_CASE
            total -= is_one_case
        # These letters only end a word.
        total += _ODD_CASE * len(re.findall("[ךםןףץςةى](?=.)", word))
    return total
