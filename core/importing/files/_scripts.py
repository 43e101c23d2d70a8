"""Code pages of scripts other than the Latin one, told apart by how common their letters are."""

import math
import re
from collections.abc import Sequence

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


def guess_script(data: bytes, words: Sequence[bytes]) -> str | None:
    """The likeliest encoding; none if the `words` look Latin, with a few accents."""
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
    """Its logarithm. Each letter is taken to be a tenth rarer than the one before."""
    total = 0.0
    for word in text.split(" "):
        ranks = (letters.find(each) for each in word.lower() if not each.isascii())
        total += sum(_ALIEN if rank < 0 else math.log(0.1 * 0.9**rank) for rank in ranks)
        if word.lower() != word.upper():
            # A capital and then small letters is what a name looks like.
            total += (
                2 if word.istitle() else _ODD_CASE * (not word.isupper() and not word.islower())
            )
            total -= word.isupper() + word.islower()
        # These letters only end a word.
        total += _ODD_CASE * len(re.findall("[ךםןףץςةى](?=.)", word))
    return total
