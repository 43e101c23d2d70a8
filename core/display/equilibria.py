"""The formats' equilibria side by side: in words, as a table, and as a picture of the regrets."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from core.auction import Auction
from core.auction.formats import PAY_AS_BID, UNIFORM, format_named
from core.auction.spelling import money_unit
from core.display.ranges import Look, Ranges
from core.display.shown_tables import column_of, factor_of, in_yield
from core.display.table import Column, Rows, marked_text, without_empty_columns
from core.display.wording import market_name
from core.drawing import colours
from core.equilibrium.solver import MOST_REGRET, ROUNDS_BETWEEN_CHECKS
from core.results.diagnostic import Picture, Series
from core.results.equilibria import mechanism_label
from core.results.estimate import ENDS
from core.results.forecast import Forecast
from core.results.quantity import FORMAT, IS_CAPPED, REVENUE, Quantity
from core.results.table import Row
from core.results.tables.equilibria import EQUILIBRIA, equilibrium_records
from core.results.tables.forecast import FORECAST_FORMATS
from core.results.units import MONEY, SHARE
from core.study import Attempt, Equilibria, FormatOutcome
from core.text.numbers import amount, fixed, percent

EQUILIBRIUM_CAVEAT = (
    "Figures are expected over the bidders who might come, and leave out sampling error. Other "
    "equilibria may exist, and values inside the band may give figures outside these."
)
REGRET_MEANING = (
    "In an equilibrium no bidder could do better with another bid. Regret is the share of their "
    "surplus that bidders could still add. The solver stops once it is small, and gives no figure "
    f"where it stays above {percent(MOST_REGRET).replace('.00', '')}."
)
_FIGURES = (
    *("average_price", "gain", "gain_bp"),
    *("efficiency_loss", "efficiency_loss_money", "bidder_surplus"),
)
_CERTIFICATES = ("regret", "starts_converged", "spread", "self_check", "price_step")
_LEAST_DRAWN = 1e-4
_LOOKS = Look(colours.BLUE, "Set by the bids"), Look(colours.GREY, "Rests on the value cap")


def equilibrium_answer(found: Equilibria, auction: Auction) -> str:
    """Compare a uniform price in equilibrium with the auction's own format, or pay-as-bid."""
    own = format_named(found.observed_format)
    base = PAY_AS_BID if own is UNIFORM else own
    is_sale = auction.scale.quoting.side == "sale"
    is_borrowing = is_sale and auction.scale.is_read_in_yield
    verb, parts = "raise" if is_sale and not is_borrowing else "cost", []
    for end in ENDS:
        paid, uniform = (found.outcome(each.name, end) for each in (base, UNIFORM))
        if math.isfinite(gap := uniform.revenue - paid.revenue):
            points = abs(uniform.gain_bp - paid.gain_bp)
            share = abs(gap / (paid.revenue or math.nan))
            size = f"{amount(points)} bp" if math.isfinite(points) else percent(share)
            # A coarse grid moves the pay-as-bid price, since many bids gather on one level.
            skipped_ticks = (paid.price_step or 1) - 1
            coarseness = skipped_ticks / 2 * auction.scale.tick_size(auction.level[0])
            blur = np.nansum([paid.spread, uniform.spread])
            sold = paid.revenue / paid.average_price if paid.average_price else 0.0
            is_blurred = abs(gap) <= blur + coarseness * abs(sold)
            text = f"{size} {'more' if (gap > 0) != is_borrowing else 'less'}"
            text = "the same, to the solver's precision," if is_blurred else text
            capped = " (set by the value cap)" * paid.rests_on_cap
            parts.append(f"{text} at {end} {'values' if is_sale else 'costs'}{capped}")
    if not any(each.starts for each in found.outcomes):
        return f"There is no game to solve, so {base.noun} and uniform pricing are not compared."
    if not parts:
        return f"The solver did not converge, so {base.noun} and uniform pricing are not compared."
    both = ", and ".join(parts)
    return f"Against {base.noun} in equilibrium, uniform pricing would {verb} {both}."


def equilibrium_ranges(found: Equilibria) -> Ranges | None:
    """Plot each format's gain as a dot, grouped by end of the band: only those compare."""
    own = [e for end in ENDS for e in found.outcomes if e.end == end and math.isfinite(e.gain)]
    if not own:
        return None
    in_points = all(math.isfinite(each.gain_bp) for each in own)
    gains = np.array([[each.gain_bp if in_points else 100 * each.gain] * 2 for each in own])
    reach = 1.15 * float(np.abs(gains).max()) or 1.0
    return Ranges(
        names=[_label(each) for each in own],
        inner=gains,
        outer=gains * math.nan,
        looks=[_LOOKS[bool(each.rests_on_cap)] for each in own],
        first_apart=sum(each.end == own[0].end for each in own) % len(own),
        title=f"The auctioneer's gain on the observed auctions ({'bp' if in_points else '%'})",
        unit=" bp" if in_points else "%",
        limits=(-reach, reach),
        is_of_points=True,
    )


def equilibrium_doubts(found: Equilibria) -> list[str]:
    """Word the self-check, and say why any figure is missing."""
    checks = [found.self_check(end) for end in ENDS]
    source = "the pooled auctions'" if found.pooled_auctions > 1 else "this auction's"
    said = [
        f"{percent(check, signed=True)} at the {end} end"
        for end, check in zip(ENDS, checks, strict=True)
        if math.isfinite(check)
    ]
    name = mechanism_label(found.observed_format).lower()
    both = " and ".join(said)
    text = f"Self-check: the {name} equilibrium against {source} average price is {both}."
    if len(said) == 2 and checks[0] * checks[1] > 0:
        text += " Both miss on one side, so distrust differences smaller than the nearer miss."
    doubts = [text if said else "There is no self-check: the observed format has no figure."]
    for each in (outcome for outcome in found.outcomes if outcome.note):
        failed = f"{_label(each)} end, did not converge."
        doubts.append(f"{failed} {each.note}" if each.starts else str(each.note))
    return list(dict.fromkeys(doubts))


def equilibrium_table(found: Equilibria, auction: Auction, *, brief: bool = False) -> Rows:
    """Tabulate each equilibrium's figures and, unless `brief`, how well the solver did."""
    records, rows = list(equilibrium_records(found)), []
    # Revenues differ only in their later digits.
    factor, currency = money_unit(auction.scale.quoting)
    gaps = factor * np.diff(np.sort([each.revenue for each in found.outcomes]))
    spell = partial(fixed, decimals=int(np.clip(2 - np.log10(np.nansum(gaps) or 1), 0, 6)))
    revenue = replace(REVENUE, unit=replace(MONEY, heading=currency, factor=factor, spell=spell))
    for quantity in (revenue, *map(EQUILIBRIA.__getitem__, _FIGURES)):
        if any(math.isfinite(row[quantity.name]) for row in records):
            as_yield = bool(quantity.label_as_yield) and auction.scale.is_read_in_yield
            column = column_of(quantity, auction, as_yield=as_yield)
            values = [row[quantity.name] * factor_of(quantity, auction) for row in records]
            values = [in_yield(quantity, each, auction) for each in values] if as_yield else values
            is_capped = (row[IS_CAPPED.name] for row in records)
            rows.append([column.title, *map(marked_text, map(column.text, values), is_capped)])
    return _by_format(found), rows + ([] if brief else certificates_table(found, auction)[1])


def certificates_table(found: Equilibria, auction: Auction) -> Rows:
    """Tabulate how well the solver did for each format and end of the band."""
    records = list(equilibrium_records(found))
    rows = []
    for quantity in map(EQUILIBRIA.__getitem__, _CERTIFICATES):
        cells = (_certificate(quantity, row, auction) if row["starts"] else "–" for row in records)
        rows.append([column_of(quantity, auction).title, *cells])
    return _by_format(found), rows


def forecast_regrets(forecast: Forecast) -> Rows:
    """Tabulate the regret of the forecast's equilibria, by market and format."""
    markets = [each for each in forecast.markets if each.formats]
    formats = list(dict.fromkeys(each.format for market in markets for each in market.formats))
    spell = column_of(EQUILIBRIA["regret"]).spell
    rows = []
    for market in markets:
        regrets = {each.format: SHARE.factor * each.regret for each in market.formats}
        rows.append([market_name(market, forecast), *(regrets.get(f, math.nan) for f in formats)])
    names = FORECAST_FORMATS[FORMAT.name].unit.words
    columns = [Column("Market"), *(Column(names[each], spell) for each in formats)]
    return without_empty_columns(columns, rows)


def _by_format(found: Equilibria) -> list[Column]:
    return [Column("Format, and values"), *(Column(_label(each), str) for each in found.outcomes)]


def _label(solved: FormatOutcome | Attempt) -> str:
    return f"{mechanism_label(solved.format)}, {solved.end}"


def _certificate(quantity: Quantity, row: Row, auction: Auction) -> str:
    value = math.nan if row[quantity.name] is None else row[quantity.name]
    text = column_of(quantity, auction).text(value * factor_of(quantity, auction))
    return f"{text} of {row['starts']}" if quantity is EQUILIBRIA["starts_converged"] else text


def regret_picture(attempts: Sequence[Attempt]) -> Picture:
    """Plot the logarithm of regret against the solver's rounds, with a line for each start."""
    lines: dict[str, list[Attempt]] = {}
    for each in attempts:
        lines.setdefault(_label(each), []).append(each)
    series = []
    for label, own in lines.items():
        rounds = [np.append(np.arange(1, len(each.regrets) + 1), 1) for each in own]
        regrets = [np.append(np.maximum(each.regrets, _LEAST_DRAWN), np.nan) for each in own]
        x, y = np.concatenate(rounds) * ROUNDS_BETWEEN_CHECKS, np.log10(np.concatenate(regrets))
        series.append(Series(label, "line", x, y))
    longest = ROUNDS_BETWEEN_CHECKS * max([5, *(len(each.regrets) for each in attempts)])
    limit = Series("Converged below", "dashes", np.array([0, longest]), np.log10([MOST_REGRET] * 2))
    return Picture(x_label="Rounds", y_label="Regret", series=[limit, *series])
