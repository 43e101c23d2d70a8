"""What a label says about an auction's rules, by the vocabulary in resources/rule_words.toml."""

from functools import lru_cache

from core.importing.words.vocabulary import BRACKETS, UNKNOWN, concepts, word_groups, words

LIMIT, LOT, TOTAL = RULE_ROLES = ("award_limit", "award_lot", "noncompetitive_total")
_NO_AMOUNT = {"price", "yield", "discount", "rate", "coupon", "date", "days", "maturity", "quote"}
_LONGEST_TEXT = 400


def rule_in_header(header: str) -> str | None:
    """Return the role of a column that holds a rule. Words in brackets are only remarks."""
    text = BRACKETS.sub(" ", header)
    found = _found(text)
    if "noncompetitive" in found:
        return TOTAL if "total" in found and rule_in_label(header) else None
    if found & {*_NO_AMOUNT, "count", "topup", "period"}:
        return None
    if found & {"limit", "most"}:
        # A bidder's limit on anything else, such as its credit or one bid, is another matter.
        is_plain = "each" in found and not found & {UNKNOWN, "bid"}
        return LIMIT if "award" in found or is_plain else None
    return LOT if "lot" in found and "other" not in found else None


def rule_in_label(label: str) -> str | None:
    """Return the rule that a value's label names. It needs fewer words than a column's header."""
    found = _found(BRACKETS.sub(" ", label))
    if "noncompetitive" not in found | _found(label):
        is_lot = "lot_beside_value" in found and not found & {UNKNOWN, "bid", "auction"}
        return LOT if is_lot and len(words(label)) > 1 else rule_in_header(label)
    others = {"limit", "most", "count", "set_aside", "share", "supply", "topup", "competitive"}
    is_other = _found(label) & {*_NO_AMOUNT, *others, "other", "summary", "type", "each"}
    return None if is_other or UNKNOWN in found or "%" in label else TOTAL


def rule_mentioned(text: str) -> str | None:
    """Return the rule that a text may be about, however loosely."""
    found = _found(text)
    # The rate of an allotment may be its share.
    is_quote = found & (_NO_AMOUNT - {"rate"} if "award" in found else _NO_AMOUNT)
    if found & {"count", "topup"} or (is_quote and "each" not in found):
        return None
    if "noncompetitive" in found:
        return TOTAL
    is_amount = found & {"award", "awarded", "each", "quantity", "share", "bid"}
    return LIMIT if "limit" in found or ("most" in found and is_amount) else None


def says_share(text: str) -> bool:
    return "%" in text or "share" in _found(text)


def says_each(text: str) -> bool:
    """Whether the text says no more than "per bidder"."""
    return "each" in _found(text) and _found(text) <= {"each", "bidder", "filler"}


@lru_cache(maxsize=2**14)
def _found(text: str) -> frozenset[str]:
    """Return the text's groups in this vocabulary, together with its concepts as a header."""
    if len(text) > _LONGEST_TEXT:
        return frozenset([UNKNOWN])
    rest = plain = " ".join(words(text))
    groups = set()
    for group, pattern in word_groups("rule_words.toml").items():
        if pattern.search(plain):
            groups.add(group)
            rest = pattern.sub(" ", rest)
    known = {each for part in text.split(". ") for each in concepts(part)} - {UNKNOWN}
    return frozenset(groups | known | ({UNKNOWN} & set(concepts(rest))))
