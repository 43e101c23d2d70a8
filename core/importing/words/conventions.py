"""The day counts, kinds of yield and auction formats that a text names."""

import re
from functools import lru_cache
from typing import NamedTuple

from core.auction import FORMATS, Format, Side
from core.auction.conventions import (
    ACT_ACT,
    BUSINESS,
    DAY_COUNTS,
    MONEY_MARKET,
    SIMPLE,
    THIRTY,
    YIELD_BASES,
    ZERO,
)
from core.auction.formats import HYBRID, UNIFORM
from core.importing.words.hints import says, says_only
from core.importing.words.vocabulary import concepts, word_groups, words

DAY_COUNT, YIELD_BASIS, FIRST_PERIOD = "day_count", "yield_basis", "first_period"
_ACTUAL = r"act(?:ual)?|exact|r[ée]el|reale?|eff\w*|taggenau|gerçek"
_YEAR = r"36[0456](?:[.,]25)?|252"
_FRACTION = re.compile(
    rf"(?i)(?<![^\W_])(?P<days>{_ACTUAL}|a(?=[/_ ])|nl|30[eu]?\+?(?= ?[/_ ])"
    r"|(?:bus\w*|bd|du|[úu]teis)(?=[ /_]*252))"
    rf" ?[/_ ]? ?(?P<year>{_YEAR}|(?<=/){_ACTUAL}|(?<=/ ){_ACTUAL})(?P<leap>l)?(?!\d)"
    r"(?:[ (_-]*(?P<variant>isda|afb|german|i[cs]ma|european|eurobond))?"
)
_BARE_YEAR = re.compile(rf"(?<![\d.,/-])({_YEAR})(?![\d.,]\d|\d)")
_ANY_FRACTION = re.compile(r"[^\W\d_]{2} ?/ ?(?:36[05]|252)(?![\d/])")
_BASES = {"simple_yield": SIMPLE, "compound_yield": ZERO, "money_market_yield": MONEY_MARKET}
_BARE_BASES = {"simple": SIMPLE, "compound": ZERO, "money_market": MONEY_MARKET}


class Convention(NamedTuple):
    """A market convention that a text names, whether or not Stopout models it."""

    option: str
    """The field of the recipe that would set this convention."""
    name: str

    @property
    def is_modelled(self) -> bool:
        return self.option == FIRST_PERIOD or self.name in (*DAY_COUNTS, *YIELD_BASES)


@lru_cache(maxsize=2**12)
def conventions_in(text: str, label: str = "", *, is_header: bool = False) -> list[Convention]:
    """Find the conventions named. A bare "360" counts in a header, or if called a day count."""
    whole = f"{label} {text}".strip()
    counts = [_day_count(match) for match in _FRACTION.finditer(whole)]
    if not counts and (is_header or says(whole, "day_count")):
        years = _BARE_YEAR.findall(whole.replace("/", " "))
        # In a note, 364 is more likely a bill's days to maturity than a year.
        if is_header or not re.search(r"364(\W*$|.day year)", whole):
            years = [year for year in years if year != "364"]
        counts = [BUSINESS.name if year == "252" else f"ACT/{year}" for year in years]
    found = [Convention(DAY_COUNT, name) for name in counts]
    is_about_yields = is_header or says(whole, "convention")
    bases = _BASES | (_BARE_BASES if is_about_yields else {})
    if other := word_groups("column_words.toml")["other_yield"].search(" ".join(words(whole))):
        found.append(Convention(YIELD_BASIS, other[0].title()))
    else:
        found += [Convention(YIELD_BASIS, n) for group, n in bases.items() if says(whole, group)]
    if says(whole, "icma"):
        found.append(Convention(FIRST_PERIOD, "compound"))
    return list(dict.fromkeys(found))


def looks_like_convention(text: str, label: str = "") -> bool:
    is_bare = any(says_only(text, group) for group in _BARE_BASES)
    return says(label, "convention") or is_bare or looks_like_day_count(text, label)


def looks_like_day_count(text: str, label: str = "") -> bool:
    """Whether the label calls the text a day count, or the text has the form "xx/360"."""
    is_labelled = says(label, "convention") and says(label, "day_count")
    is_vague = "yield" in concepts(label) or re.fullmatch(rf"(?i)[\d.,]+|{_ACTUAL}", text)
    return (is_labelled and not is_vague) or bool(_ANY_FRACTION.search(text))


def _day_count(match: re.Match[str]) -> str:
    days, year, variant = (str(match[part] or "").upper() for part in ("days", "year", "variant"))
    days = "ACT" if re.fullmatch(f"(?i){_ACTUAL}|a", days) else days.replace("30U", "30")
    days = days if days[0] == "3" or days in ("ACT", "NL") else "BUS"
    name = f"{days}/{year if year[0].isdigit() else 'ACT'}{'L' * bool(match['leap'])}"
    if name == THIRTY.name and variant in ("ICMA", "ISMA", "EUROPEAN", "EUROBOND"):
        return "30E/360"
    is_other = variant in ("AFB", "GERMAN") or (variant, name) in (
        ("ISDA", ACT_ACT.name),
        ("ISDA", "30E/360"),
    )
    return f"{name} {variant}" if is_other else name


class NamedFormat(NamedTuple):
    format: Format | None
    doubt: str | None = None
    """Why the text may mean another format. If `format` is `None`, the user must be asked."""


def format_in(text: str, side: Side) -> NamedFormat:
    found = {text.lower(), *concepts(text)}
    named = [name for name in FORMATS if name in found]
    # A name such as "hybrid of single and multiple prices" has the others in it.
    if HYBRID.name in named:
        return NamedFormat(HYBRID.name)
    if "banded" in found:
        return NamedFormat(None, "may mean prices in bands, which is none of the formats")
    if "modified" in found and named == [UNIFORM.name]:
        in_buy_backs = NamedFormat(
            None, "is hybrid in sales of debt, but a uniform price in buy-backs"
        )
        return NamedFormat(HYBRID.name) if side == "sale" else in_buy_backs
    if "modified" in found and named:
        return NamedFormat(None, "does not say how the format is modified")
    if found & {"modified", "mixed"}:
        return NamedFormat(
            HYBRID.name, "is read as the hybrid (Spanish) format, but may mean another"
        )
    return NamedFormat(named[0] if len(named) == 1 else None)
