"""What differs between two versions of an auction."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from core.auction import Auction, BidLine
from core.auction.book import natural_order
from core.importing.sheet import cell_text
from core.importing.words.headers import ROLES

_Step = tuple[float | None, float]


class Change(NamedTuple):
    """One difference in an auction. `before` or `after` is empty if there was or is nothing."""

    auction: str
    bidder: str
    """The bidder's name, which is empty if the change concerns the auction as a whole."""
    what: str
    before: str
    after: str


def lines_by_auction(lines: Iterable[BidLine]) -> dict[str, list[BidLine]]:
    found = defaultdict(list)
    for line in lines:
        found[line.auction].append(line)
    return found


def renamed_auctions(
    old: Mapping[str, Sequence[BidLine]], new: Mapping[str, Sequence[BidLine]]
) -> dict[str, str]:
    """Maps old names to new, where one missing auction and one new one have the very same bids.

    Names are made of as much as tells auctions apart, so a further auction can lengthen them.
    """
    names: dict[object, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, (own, other) in enumerate(((old, new), (new, old))):
        for name in own.keys() - other.keys():
            names[frozenset(Counter(line[1:] for line in own[name]).items())][side].append(name)
    return {was[0]: now[0] for was, now in names.values() if len(was) == len(now) == 1}


def changes_in(
    old: Auction, new: Auction, old_lines: Sequence[BidLine], new_lines: Sequence[BidLine]
) -> Iterator[Change]:
    if old.name != new.name:
        yield Change(new.name, "", "Name", old.name, new.name)
    for difference in _differing_facts(old.terms, new.terms):
        yield Change(new.name, "", *difference)
    facts = [dict(zip(each.bidders, each.bidder_facts, strict=True)) for each in (old, new)]
    steps = [_steps_by_bidder(each) for each in (old_lines, new_lines)]
    for bidder in sorted({*old.bidders, *new.bidders}, key=natural_order):
        differences = list(_differing_steps(steps[0][bidder], steps[1][bidder]))
        if all(bidder in each for each in facts):
            differences += _differing_facts(facts[0][bidder], facts[1][bidder])
        yield from (Change(new.name, bidder, *each) for each in differences)


def lost_terms(old: Auction, new: Auction) -> list[str]:
    """Names the terms that the auction had, and that the later file changes or lacks."""
    return [name for name, before, _ in _differing_facts(old.terms, new.terms) if before]


def _steps_by_bidder(lines: Sequence[BidLine]) -> dict[str, Counter[_Step]]:
    steps: dict[str, Counter[_Step]] = defaultdict(Counter)
    for line in lines:
        steps[line.bidder][line.quote, line.quantity] += 1
    return steps


def _differing_steps(old: Counter[_Step], new: Counter[_Step]) -> Iterator[tuple[str, str, str]]:
    """Lists a bidder's changes. A line that keeps its quote or its quantity counts as corrected."""
    gone, come = list((old - new).elements()), list((new - old).elements())
    for kept in (0, 1):
        for was in list(gone):
            if now := next((each for each in come if each[kept] == was[kept]), None):
                gone.remove(was)
                come.remove(now)
                yield "Line changed", _spelt(was), _spelt(now)
    yield from (("Line removed", _spelt(each), "") for each in gone)
    yield from (("Line added", "", _spelt(each)) for each in come)


def _spelt(step: _Step) -> str:
    quote, quantity = step
    terms = "non-competitive" if quote is None else f"at {cell_text(quote)}"
    return f"{cell_text(quantity)} {terms}"


def _differing_facts(old: Any, new: Any) -> Iterator[tuple[str, str, str]]:
    was, now = _flat(asdict(old)), _flat(asdict(new))
    for name in was | now:
        # Texts are compared, since the order of rows can change the last digit of a sum of awards.
        before, after = (cell_text(each.get(name)) for each in (was, now))
        if before != after:
            yield ROLES.get(name) or name.replace("_", " ").capitalize(), before, after


def _flat(facts: Mapping[str, Any]) -> dict[str, Any]:
    """Flattens nested facts, such as a bond's terms and the covariates, to "outer: inner" keys."""
    flat = {}
    for name, own in facts.items():
        if not isinstance(own, Mapping):
            flat[name] = own
        else:
            flat |= {f"{name}: {key}": value for key, value in own.items()}
    return flat
