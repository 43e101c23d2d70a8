"""Auction day: all that the window, the command and the decision sheet say of it."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from core.auction.amounts import fixed_amount
from core.auction.currency import currency_factor
from core.auction.formats import PAY_AS_BID
from core.auction.notes import mean_rounding
from core.auction.spelling import quantity_exactly, quantity_unit
from core.desk.ladder import Decision, Ladder
from core.desk.peers import NOBODY, peer_places, standing_in
from core.desk.planning.plan import plans_of
from core.desk.record import Record
from core.display.desk._unusual import UNUSUAL_MARK, RankedMeasure, rank_cell
from core.display.desk.auction_report import auction_description, report_title
from core.display.desk.expected import expected_ranges
from core.display.desk.market import announced_words
from core.display.desk.measures import Measure, gap_text, measure_of
from core.display.table import Column, Rows, without_empty_columns
from core.results.tables.decisions import ALLOTMENTS, allotment_records
from core.results.tables.desk import MEASURES
from core.settings.base import BaseSettings
from core.text.numbers import fixed, money, quantity_text, short_amount, span, titled
from core.text.words import counted

_RANKED = "spread", "tail", "cover", "top_three_share"


class Verdict(NamedTuple):
    """What selling one amount would mean, in sentences and figures."""

    headline: str
    last_part: str
    cautions: list[str]
    key_numbers: list[tuple[str, str]]
    among_peers: Rows


def day_title(ladder: Ladder) -> str:
    return report_title(ladder.record, ladder.place)


def day_dateline(ladder: Ladder) -> str:
    auction, (least, most) = ladder.auction, (_amount(ladder, each) for each in ladder.announced)
    total = float(auction.quantity(auction.lots.sum() + auction.noncompetitive_lots.sum()))
    announced = least if least == most else announced_words(least, most)
    return (
        f"{auction_description(auction)}. {f'Announced: {announced}. ' * bool(announced)}"
        f"Bid: {_amount(ladder, total)}, by {counted(len(auction.bidders), 'bidder')}."
    )


def ladder_table(ladder: Ladder) -> Rows:
    """Tabulate each possible stop-out, with the amount and the figures that it would give."""
    rungs, (least, most) = ladder.rungs._asdict(), ladder.announced
    stop_outs, average = _price_measures(ladder.record)
    marks = ["within" * each for each in ladder.is_in_range.tolist()]
    for end, name in ((least, "bottom"), (most, "top")):
        if marks and end <= ladder.rungs.amount[-1]:
            place = ladder.rung_of(end)
            marks[place] = "all" if marks[place] == "bottom" else name
    measures = [average, *_measures(ladder.record, "tail", "cover", "spread")]
    columns = [
        *(each.column._replace(title=_short(each, "Stop-out ")) for each in stop_outs),
        _amount_column(
            ladder, "Sold if all bids down to here are filled, with non-competitive ones."
        ),
        *(each.column._replace(title=_short(each, " to the reference")) for each in measures),
        Column("Range", help="Where the amounts that were announced would stop."),
    ]
    names = [each.name for each in (*stop_outs, *measures)]
    names.insert(len(stop_outs), "amount")
    rows = zip(*(rungs[name].tolist() for name in names), marks, strict=True)
    return without_empty_columns(columns, list(rows))


def verdict_on(ladder: Ladder, decision: Decision, settings: BaseSettings) -> Verdict:
    record, figures = decision.record, decision.figures
    stop_outs, average = _price_measures(ladder.record)
    shown = [average, *_measures(record, "spread", "tail", "cover")]
    return Verdict(
        headline=_headline(ladder, decision, stop_outs),
        last_part=_last_part(ladder, decision),
        cautions=list(_cautions(ladder, decision)),
        key_numbers=[
            (each.text(value), each.label)
            for each in shown
            if math.isfinite(value := figures[each.name])
        ],
        among_peers=_among_peers(ladder, decision, average, settings),
    )


def amounts_table(ladder: Ladder, decisions: Sequence[Decision]) -> Rows:
    """Tabulate the outcomes of several amounts side by side."""
    stop_outs, average = _price_measures(ladder.record)
    others = _measures(ladder.record, "rationing", "tail", "cover", "spread")
    measures = [*stop_outs[-1:], average, *others]
    columns = [
        _amount_column(ladder),
        *(each.column._replace(title=_short(each, " to the reference")) for each in measures),
    ]
    rows = [
        [each.amount, *(each.figures[own.name] * own.factor for own in measures)]
        for each in decisions
    ]
    return without_empty_columns(columns, rows)


def allotments_table(decision: Decision, *, is_brief: bool = False) -> Rows:
    """Tabulate allotments, the largest first, with money in whole units of the currency."""
    auction, sold = decision.auction, decision.clearing.sold
    quoting, factor = auction.scale.quoting, currency_factor(auction)
    unit, in_full = quantity_unit(quoting), short_amount if is_brief else partial(fixed, decimals=2)
    paid = "Interest" if quoting.quote == "rate" else "Payment"
    columns = [
        Column("Bidder"),
        Column(titled("Bid", unit), quantity_text, ALLOTMENTS["bid"].help),
        Column(titled("Allotted", unit), quantity_text, ALLOTMENTS["quantity"].help),
        Column("Share (%)", partial(fixed, decimals=1), "Of all that is allotted."),
        Column(titled(paid, quoting.currency or ""), in_full, ALLOTMENTS["payment"].help),
        Column(titled("Accrued interest", quoting.currency or ""), in_full),
    ]
    rows = []
    for row in sorted(allotment_records([decision]), key=lambda row: -row["quantity"]):
        won, payment = row["quantity"], row["payment"] * factor
        accrued = math.nan if is_brief else row["accrued_interest"] * factor
        rows.append(
            [row["bidder"], row["bid"], won, 100 * won / (sold or math.nan), payment, accrued]
        )
    return without_empty_columns(columns, rows)


def rules_note(ladder: Ladder) -> str:
    """Say by which rules the ladder and the allotments were made."""
    auction, said = ladder.auction, []
    if unpriced := float(auction.quantity(auction.noncompetitive_lots.sum())):
        said.append(f"Amounts include {_amount(ladder, unpriced)} of non-competitive bids.")
    if auction.reserve_level is not None and np.any(auction.level < auction.reserve_level):
        said.append(f"Bids beyond the reserve of {auction.terms.reserve:.12g} are rejected.")
    if auction.terms.award_limit_share or any(e.award_limit_share for e in auction.bidder_facts):
        base = "announced" if fixed_amount(auction.terms) else "sold"
        said.append(f"The award limit is a share of the amount {base}.")
    if rounding := mean_rounding([auction]):
        said.append(rounding)
    return " ".join([*said, "Allotments at the margin are pro rata, and not rounded."])


def _price_measures(record: Record) -> tuple[list[Measure], Measure]:
    """Return the stop-out as it is bid and, if that differs, as a yield; and the average."""
    if not record.gauge.is_converted:
        stop_out, average = _measures(record, "stop_out_quote", "average_quote")
        return [stop_out], average
    *stop_outs, average = _measures(record, "stop_out_quote", "stop_out_yield", "average_yield")
    return stop_outs, average


def _measures(record: Record, *names: str) -> list[Measure]:
    return [measure_of(MEASURES[name], record) for name in names]


def _short(measure: Measure, without: str) -> str:
    return titled(measure.label.replace(without, "").capitalize(), measure.unit)


def _amount_column(ladder: Ladder, help: str = "") -> Column:
    return Column(titled("Amount", quantity_unit(ladder.record.gauge.quoting)), quantity_text, help)


def _amount(ladder: Ladder, amount: float) -> str:
    return quantity_exactly(amount, ladder.record.gauge.quoting) if math.isfinite(amount) else ""


def _headline(ladder: Ladder, decision: Decision, stop_outs: Sequence[Measure]) -> str:
    clearing, amount = decision.clearing, _amount(ladder, decision.amount)
    doing = "Selling" if ladder.record.gauge.quoting.side == "sale" else "Buying"
    if math.isnan(clearing.stop_out):
        return f"{doing} {amount} leaves no competitive bid accepted, so there is no price."
    first, *twin = (each.text(decision.figures[each.name]) for each in stop_outs)
    at = f"{first} ({twin[0]})" if twin else first
    if clearing.undersubscribed:
        most = _amount(ladder, clearing.sold)
        return f"{doing} {amount} is not possible: the bids allow {most}, with a stop-out of {at}."
    share = "all" if clearing.rationing == 1 else f"{fixed(100 * clearing.rationing, 1)}% of the"
    return f"{doing} {amount} stops at {at}, where {share} bids are filled."


def _last_part(ladder: Ladder, decision: Decision) -> str:
    if (last := ladder.last_part(decision)) is None:
        return ""
    record, quoting = ladder.record, ladder.record.gauge.quoting
    which = ", above the least announced," if last.is_above_the_bottom else ""
    subject = f"The last {_amount(ladder, last.amount)}{which}"
    worth = f" That costs {money(last.cost, quoting.currency)}." * (last.cost > 0)
    if math.isnan(last.reading):
        return f"{subject} moves the price of all the rest.{worth}"

    def gap(size: float, word: str, than: str) -> str:
        text = gap_text(abs(size), record)
        return f"{text} {word} than {than}" if float(size) and text != gap_text(0, record) else ""

    [at] = _measures(record, "average_yield" if record.gauge.is_converted else "average_quote")
    price = at.text(last.reading / (100 if record.gauge.in_points else 1))
    to_rest = gap(last.worse_than_rest, "worse", "the rest")
    said = f"{subject} goes at {price}, {to_rest or 'about as the rest does'}"
    if to_rest and decision.auction.format != PAY_AS_BID.name:
        said += ", counting what it does to their price"
    is_better = last.spread * record.gauge.better > 0
    side = "better" if is_better else "worse"
    if math.isfinite(last.spread) and (to_market := gap(last.spread, side, "the market")):
        worth = f"{worth * bool(to_rest)} It is {'still ' * is_better}{to_market}."
    return f"{said}.{worth}"


def _cautions(ladder: Ladder, decision: Decision) -> Iterator[str]:
    (least, most), auction = ladder.announced, decision.auction
    if decision.amount < least or decision.amount > most:
        yield f"This is {'less' if decision.amount < least else 'more'} than was announced."
    is_cut = (auction.lots_within_limit < auction.lots) & (
        auction.scale.signed_price(auction.level)
        >= decision.clearing.stop_out * auction.scale.quoting.sign
    )
    if held := len(np.unique(auction.owner[is_cut])):
        yield f"The award limit holds back {counted(held, 'bidder')}."


def _among_peers(
    ladder: Ladder, decision: Decision, average: Measure, settings: BaseSettings
) -> Rows:
    record, place = decision.record, decision.place
    peers = peer_places(record, settings.peers)
    expected = expected_ranges(plans_of(ladder.record, settings.size_response), place)
    columns = [
        Column("Figure"),
        Column("This amount", str),
        Column("Usual", str, "The median of its peers."),
        Column("Expected", str, "The 90% range foretold from the size and earlier auctions."),
        Column(
            f"Rank of {np.sum(peers[place] != NOBODY) + 1}",
            help=f"Among this auction and its peers. {UNUSUAL_MARK} marks what is unusual.",
        ),
    ]
    rows = []
    for measure in (average, *_measures(record, *_RANKED)):
        name = measure.name
        own = RankedMeasure.at(place, measure, standing_in(record, name, peers))
        # With a reference, the level is the market's news.
        own = own.alone() if measure is average and "spread" in expected else own
        if math.isfinite(own.value):
            value, usual = measure.cell(own.value), measure.cell(own.median)
            ends = span(map(measure.spell, expected[name][1:])) if name in expected else ""
            rows.append([_short(measure, " to the reference"), value, usual, ends, rank_cell(own)])
    return without_empty_columns(columns, rows)
