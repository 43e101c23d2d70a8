"""One auction against its peers: all that the window and the one-page report say of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.auction.formats import format_named
from core.auction.tenors import ALL_AUCTIONS
from core.desk.demand import demand_among
from core.desk.peers import NOBODY, peer_places, standing_in
from core.desk.planning.plan import plans_of
from core.desk.record import Record
from core.display.desk._causes import Explanation, explanation_of
from core.display.desk._unusual import UNUSUAL_MARK, RankedMeasure, rank_cell, unusual_sentence
from core.display.desk.demand import DemandPicture, demand_picture
from core.display.desk.expected import expectation_sentence
from core.display.desk.market import market_sentences, option_sentence, range_sentence
from core.display.desk.measures import NO_DATES, known_measures
from core.display.table import Column, Explained, Rows, without_empty_columns
from core.display.timeline import has_own_name
from core.drawing.dates import date_text
from core.results.auction import AuctionResult
from core.results.desk import estimated_causes
from core.results.tables.desk import QUOTES
from core.settings.base import BaseSettings
from core.text.numbers import span
from core.text.words import counted, shortened

_KEY_FIGURES = ("average_yield", "stop_out_quote", "spread", "tail", "cover", "bidders")
_LONGEST_NAME = 40


class AuctionReport(NamedTuple):
    title: str
    dateline: str
    sentence: str
    expectation: str
    """A sentence on whether the result lay outside what was foretold."""
    key_numbers: list[tuple[str, str]]
    figures: Rows
    demand: DemandPicture | None
    explanation: Explanation | None
    """Whether values or shading explain the result; `None` with no peers, or no sale."""
    notes: list[str]
    market: list[str]
    """Sentences on the premium and the close, the announced range, and the option."""
    ranked: list[RankedMeasure]
    peers: int


def auction_report(
    record: Record, place: int, settings: BaseSettings, results: Iterable[AuctionResult]
) -> AuctionReport:
    """Report on the auction at this place. `results` are those estimated so far, if any."""
    auction, everyone = record.auctions[place], peer_places(record, settings.peers)
    peers = [each for each in everyone[place].tolist() if each != NOBODY]
    ranked = [
        RankedMeasure.at(place, each, standing_in(record, each.name, everyone))
        for each in known_measures(record)
        if np.isfinite(record.figures[each.name][place])
    ]
    by_name = {each.measure.name: each for each in ranked}
    if "average_yield" in by_name:
        # The yields are ranked, and the prices only stated.
        ranked = [each.alone() if each.measure.name in QUOTES else each for each in ranked]
        del by_name["stop_out_quote"]
    figures = {name: float(own[place]) for name, own in record.figures.items()}
    sentences = market_sentences, range_sentence, option_sentence
    demand, explanation = demand_among(record, place, peers), None
    if demand and peers:
        estimated = {each.auction.name: each for each in results}
        causes = estimated_causes(record, everyone, estimated.values())
        explanation = explanation_of(record, causes, place, estimated.get(auction.name))
    return AuctionReport(
        title=report_title(record, place),
        dateline=_dateline(record, place, peers),
        sentence=unusual_sentence(record, place, len(peers), ranked),
        expectation=expectation_sentence(plans_of(record, settings.size_response), place),
        key_numbers=[
            (own.measure.text(own.value), own.measure.label)
            for own in map(by_name.get, _KEY_FIGURES)
            if own
        ][:4],
        figures=_figures(ranked, len(peers)),
        demand=demand and demand_picture(demand, record, place),
        explanation=explanation,
        notes=list(_notes(record, place, peers, ranked)),
        market=[said for each in sentences if (said := each(record, figures))],
        ranked=ranked,
        peers=len(peers),
    )


def report_title(record: Record, place: int) -> str:
    auction = record.auctions[place]
    terms, name = auction.terms, shortened(auction.name, _LONGEST_NAME)
    if auction.tenor != ALL_AUCTIONS:
        security = shortened(record.tenors[place], _LONGEST_NAME)
        return f"{security}, {date_text(terms.date) if terms.date else f'auction {name}'}"
    return f"Auction of {date_text(terms.date)}" if terms.date else f"Auction {name}"


def auction_description(auction: Auction) -> str:
    """Give an auction's name, the issue that it sold, and its format."""
    terms = auction.terms
    issue = terms.security if terms.security != auction.tenor else None
    name = f"Auction {auction.name}" if has_own_name(auction) or not issue else None
    coupon = f"{terms.bond.coupon:g}% coupon" if terms.bond and terms.bond.coupon else None
    ratio = terms.index_ratio and f"index ratio {terms.index_ratio:g}"
    parts = name, issue, coupon, ratio, auction.format and format_named(auction.format).adjective
    return ", ".join(shortened(each, len("Auction ") + _LONGEST_NAME) for each in parts if each)


def _dateline(record: Record, place: int, peers: list[int]) -> str:
    auction = record.auctions[place]
    if not peers:
        return f"{auction_description(auction)}."
    dates = (record.auctions[each].terms.date for each in (peers[-1], peers[0]))
    held = f", {span(date_text(d) for d in dates if d)}" if record.is_dated[place] else ""
    return f"{auction_description(auction)}. Its peers: {counted(len(peers), 'auction')}{held}."


def _figures(ranked: list[RankedMeasure], peers: int) -> Rows:
    columns = [
        Column("Figure"),
        Column("This one", str),
        Column("Usual", str, "The median of its peers."),
        Column("Peers' range", str),
        Column(f"Rank of {peers + 1}", help="Among this auction and its peers."),
    ]
    rows = []
    for own in ranked:
        figures = own.value, own.median, own.least, own.most
        value, median, least, most = map(own.measure.cell, figures)
        name = Explained(own.measure.title, own.measure.quantity.help)
        rows.append([name, value, median, least and span((least, most)), rank_cell(own)])
    return without_empty_columns(columns, rows)


def _notes(
    record: Record, place: int, peers: list[int], ranked: list[RankedMeasure]
) -> Iterator[str]:
    auction = record.auctions[place]
    if any(each.is_unusual for each in ranked):
        yield f"{UNUSUAL_MARK} Unusual: far outside the middle half of its peers."
    if peers and not record.is_dated.any():
        yield f"{NO_DATES}, so its peers are the auctions before it by name."
    if np.isnan(record.figures["reference_reading"][place]):
        yield (
            "The auction has no reference, so there is no spread."
            if auction.terms.reference is None
            else "The reference is too far from the bids to be quoted as they are, and is not used."
        )
    if fewer := [own.measure.label.lower() for own in ranked if 0 < own.peers < len(peers)]:
        yield f"Some peers lack a figure, and are left out of its rank: {', '.join(fewer)}."
    formats = Counter(record.auctions[each].format for each in peers)
    for format, count in formats.items():
        if format and auction.format and format != auction.format:
            was = "was" if count == 1 else "were"
            yield f"{count} of its peers {was} {format_named(format).adjective}."
    if auction.competitive_supply_lots < (auction.supply_lots or 0):
        yield "Cover and demand are measured against the supply left for competitive bids."
