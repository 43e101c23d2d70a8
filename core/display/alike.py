"""The screen for bidding alike, in sentences, tables and pictures."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from core.auction.spelling import quote_decimals
from core.desk.alike import FALSE_DISCOVERY_RATE, FEWEST_AUCTIONS, FEWEST_DEALERS, Alike, Pair
from core.display.desk.measures import gauge_name
from core.display.table import Column, Rows, without_empty_columns
from core.drawing.axis import PriceAxis
from core.drawing.colours import OF_SERIES
from core.numerics.arrays import Ints
from core.numerics.confidence import in_percent
from core.results.diagnostic import Picture, Series
from core.results.tables.alike import ALIKE_PAIRS
from core.text.numbers import fixed, quantity_text, titled
from core.text.words import counted, listed

CAUTION = (
    "Likeness has innocent causes, such as the same customers, owner or pricing model. It is a "
    "reason to look, not evidence of collusion."
)
_MOST_NAMED = 6
_RECENT = 26
# A pair has a fair chance of being found only with about this many auctions.
_ENOUGH_AUCTIONS = 100
_CLASSES = {
    "group": "The {} dealers of one group",
    "large": "The {} largest dealers",
    "small": "The {} smallest dealers",
    "found": "{} dealers",
}


def alike_headline(found: Alike) -> str:
    if not found.pairs:
        return "There are too few bids to tell who bids alike."
    if not found.rings:
        return "No pair of dealers stands out as bidding alike."
    first = f"{_names(found, found.rings[0])} bid alike"
    others = len(found.rings) - 1
    if others == 1:
        return f"{first}, and so do {_names(found, found.rings[1])}."
    return f"{first}, and so do {others} other sets of dealers." if others else f"{first}."


def alike_reading(found: Alike) -> str:
    if not found.pairs:
        return (
            f"It takes {FEWEST_DEALERS} dealers whose bids vary over {FEWEST_AUCTIONS} auctions or "
            f"more. This book has {counted(len(found.record.auctions), 'auction')} and "
            f"{counted(len(found.record.dealers), 'dealer')}."
        )
    flagged, tested = len(found.flagged), counted(len(found.pairs), "pair")
    rate = f", at a false discovery rate of {in_percent(FALSE_DISCOVERY_RATE)}" if flagged else ""
    said = [
        "With each auction's common shock and each dealer's habits taken out, "
        f"{flagged or 'none'} of {tested} stand{'s' * (flagged < 2)} out{rate}."
    ]
    if (usual := int(np.median([each.auctions for each in found.pairs]))) < _ENOUGH_AUCTIONS:
        said.append(f"A pair meets in about {usual} auctions, so only a close likeness can show.")
    if left_out := len(found.record.dealers) - len(found.dealers):
        said.append(f"This leaves out the {counted(left_out, 'dealer')} who bid least often.")
    for each in found.classes:
        said.append(
            f"{_CLASSES[each.kind].format(len(each.members))} move together as a class, and are "
            f"compared only with each other: {_names(found, each.members)}."
        )
    return " ".join(said)


def pairs_table(found: Alike, pairs: Sequence[Pair]) -> Rows:
    shown = map(ALIKE_PAIRS.__getitem__, ("auctions", "likeness", "q_value"))
    columns = [Column(each.label, each.unit.spell, each.help) for each in shown]
    rows = []
    for pair in pairs:
        finding = "Within chance" if pair.ring is None else "▲ Flagged"
        rows.append([finding, _names(found, pair[:2]), pair.auctions, pair.likeness, pair.q_value])
    return [Column("Finding", help=ALIKE_PAIRS["flagged"].help), Column("Pair"), *columns], rows


def mean_bids(found: Alike, pair: Pair) -> Rows:
    """Tabulate the mean bids in each auction that the pair shared, the latest first."""
    assert found.departures is not None
    record, members = found.record, _members(found, pair)
    is_rate, name = record.gauge.in_points, gauge_name(record)
    is_converted = is_rate and record.gauge.quoting.quote == "price"
    spell = partial(fixed, decimals=4 if is_converted else quote_decimals(record.auctions[0]) + 1)
    mean = f"The mean {name} of its competitive bid, weighted by amount."
    columns = [
        *map(Column, ("Auction", "Date")),
        *(Column(_name(found, each), spell, mean) for each in members),
        Column("All dealers", spell, f"The median of the dealers' mean {name}s."),
    ]
    means = np.vstack([found.departures.bids[members], found.departures.middle])
    means /= 100 if is_rate else 1
    rows = []
    for place in _shared_auctions(found, pair)[::-1].tolist():
        auction = record.auctions[place]
        rows.append([auction.name, str(auction.terms.date or ""), *means[:, place].tolist()])
    return without_empty_columns(columns, rows)


def steps_side_by_side(found: Alike, pair: Pair, name: str) -> Rows:
    """Tabulate what each of the pair asked for at each quote of one auction, the best first."""
    auction, members = found.record.auctions[found.record.place_of(name)], _members(found, pair)
    bidders, amounts = [found.dealers[each] for each in members], {}
    for owner, level, lots in zip(auction.owner, auction.level, auction.lots, strict=True):
        if auction.bidders[owner] in bidders:
            amounts[level, auction.bidders[owner]] = float(auction.quantity(lots))
    quote = PriceAxis(auction, as_yield=auction.scale.is_read_in_yield).title
    columns = [
        Column(quote, partial(fixed, decimals=quote_decimals(auction))),
        *(Column(_name(found, each), _amount, "The amount that it bid for.") for each in members),
    ]
    return columns, [
        [float(auction.scale.quote(level)), *(amounts.get((level, b), np.nan) for b in bidders)]
        for level in sorted({level for level, _ in amounts}, reverse=True)
    ]


def pair_picture(found: Alike, pair: Pair) -> Picture:
    """Plot the pair against each other, a point an auction. Alike bids lie on the diagonal."""
    assert found.departures is not None
    first, second = found.departures.left[list(pair[:2])][:, _shared_auctions(found, pair)]
    ends = np.array([max(first.min(), second.min()), min(first.max(), second.max())])
    x_label, y_label = (titled(_name(found, each), _unit(found)) for each in pair[:2])
    series = [Series("An auction", "points", first, second), Series("Equal", "dashes", ends, ends)]
    return Picture(x_label=x_label, y_label=y_label, series=series)


def recent_picture(found: Alike, pair: Pair) -> tuple[str, Picture]:
    """Return a title, and the pair's last bids in the security in which they met most often."""
    assert found.departures is not None
    record, met = found.record, _shared_auctions(found, pair)
    securities = np.array(record.tenors)[met]
    kinds, counts = np.unique(securities, return_counts=True)
    places = met[securities == (security := kinds[counts.argmax()])][-_RECENT:]
    is_dated = bool(record.is_dated[places].all() and np.diff(record.days[places]).all())
    x = record.days[places] if is_dated else np.arange(len(places), dtype=np.float64)
    names = (record.auctions[place].name for place in places)
    picture = Picture(
        x_label="" if is_dated else "Auction",
        y_label=titled("From its usual place", _unit(found)),
        series=[
            Series(_name(found, each), "line", x, found.departures.left[each, places])
            for each in _members(found, pair)
        ],
        x_dates=is_dated,
        x_names={} if is_dated else dict(zip(x.tolist(), names, strict=True)),
    )
    of_what = f", {security}" if len(kinds) > 1 else ""
    return f"Their last {counted(len(places), 'auction')}{of_what}", picture


def _members(found: Alike, pair: Pair) -> list[int]:
    """List the pair, and then as many others of its ring as there are colours for."""
    ring = () if pair.ring is None else found.rings[pair.ring]
    return list(dict.fromkeys((*pair[:2], *ring)))[: len(OF_SERIES)]


def _shared_auctions(found: Alike, pair: Pair) -> Ints:
    assert found.departures is not None
    return np.flatnonzero(np.isfinite(found.departures.left[list(pair[:2])]).all(axis=0))


def _names(found: Alike, members: Sequence[int]) -> str:
    names, rest = [_name(found, each) for each in members], len(members) - _MOST_NAMED
    return listed([*names[:_MOST_NAMED], f"{rest} others"] if rest > 1 else names)


def _unit(found: Alike) -> str:
    return "bp" if found.record.gauge.in_points else "in price"


def _name(found: Alike, member: int) -> str:
    """Name a dealer, adding "Dealer" to a bare number."""
    name = found.dealers[member]
    return f"Dealer {name}" if name.isdigit() else name


def _amount(quantity: float) -> str:
    return "" if np.isnan(quantity) else quantity_text(quantity)
