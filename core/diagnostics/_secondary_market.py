"""Prices under each format and model, beside the secondary market's: Marszalec (2016), Table 9."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.auction import Auction
from core.auction.formats import format_named
from core.diagnostics._check import ALL, DiagnosticKind, named_picture
from core.diagnostics._gains import PrivateGains
from core.diagnostics._means import AuctionSet, mean_of
from core.numerics.confidence import in_percent
from core.results.diagnostic import Diagnostic, Series, Table
from core.results.estimate import ENDS
from core.results.table import Row
from core.results.tables.paper_tests import PRICES, SECONDARY_MARKET, TIMINGS
from core.rivals.likeness import reference_prices
from core.text.numbers import amount, span
from core.text.words import counted

SECONDARY = DiagnosticKind(
    "secondary_market",
    "Secondary market",
    "The book's reference is taken to be the secondary market's price. Where little is traded, or "
    "the quote is from another time of day, a gap may say more of the quote than of the auction.",
)


class _Price(NamedTuple):
    auction: Auction
    price: float
    reference: float
    rests_on_cap: bool = False


def secondary_market(
    sets: Sequence[AuctionSet], private: PrivateGains, common: Table, confidence: float
) -> Diagnostic:
    """Compares prices with the reference. `common` has the common-value model's point estimates."""
    rows, said, series = [], [], []
    by_name = {row["auction"]: row for row in common}
    labels: list[str] = []
    for format, security, results in sets:
        prices: dict[tuple[str | None, str], list[_Price]] = {}
        for result in results:
            for key, price in _prices(result.auction, private, by_name):
                prices.setdefault(key, []).append(price)
        keys = sorted(prices, key=lambda k: ([None, *TIMINGS].index(k[0]), [*PRICES].index(k[1])))
        rows += [
            {"format": format.name, "security": security, "timing": timing, "price": name}
            | _columns(prices[timing, name], confidence, is_reference=timing is None)
            for timing, name in keys
        ]
        if security == ALL and (paid := prices.get(("ex-post", "paid"))):
            said.append(_sentence(paid, confidence))
            places = len(labels) + np.arange(len(paid), dtype=np.float64)
            gaps = np.array([each.price - each.reference for each in paid])
            series.append(Series(format.label, "bars", places, gaps))
            labels += [each.auction.name for each in paid]
    if not rows:
        return SECONDARY.lacks(
            "reference prices" if sets else "estimated values from a pool that is alike"
        )
    return SECONDARY.found(
        "described",
        " ".join(said),
        tables={SECONDARY_MARKET.name: rows},
        picture=named_picture("Auction", labels, "Price paid, less the market's", series),
    )


def _prices(
    auction: Auction, private: PrivateGains, common: Mapping[str, Row]
) -> Iterator[tuple[tuple[str | None, str], _Price]]:
    """Yields each of an auction's prices that is known, keyed by its timing and its kind."""
    references = reference_prices([auction])
    if references is None or auction.name not in private["ex-post"]:
        return
    reference = float(references[0])
    yield (None, "reference"), _Price(auction, reference, reference)
    for timing, prefix in zip(TIMINGS, ("", "ex_ante_"), strict=True):
        if gains := private[timing].get(auction.name):
            *truthful, paid = gains.prices.tolist()
            yield (timing, "paid"), _Price(auction, paid, reference)
            # In a procurement the low gain goes with the high price.
            ends = ENDS[:: auction.scale.quoting.sign]
            for end, price, is_capped in zip(ends, truthful, gains.rests_on_cap, strict=True):
                yield (timing, f"truthful-{end}"), _Price(auction, price, reference, is_capped)
        for name, column in (("common-uniform", "uniform_price"), ("common-value", "common_value")):
            if np.isfinite(price := common.get(auction.name, {}).get(prefix + column, np.nan)):
                yield (timing, name), _Price(auction, price, reference)


def _columns(own: Sequence[_Price], confidence: float, *, is_reference: bool) -> Row:
    prices, references = np.array([(each.price, each.reference) for each in own]).T
    row = {
        "auctions": len(own),
        "mean": float(prices.mean()),
        "standard_deviation": float(prices.std(ddof=1)) if len(own) > 1 else np.nan,
    }
    if is_reference:
        return row
    premium = mean_of(prices - references, confidence)
    return row | {
        "premium": premium.value,
        "standard_error": premium.standard_error,
        "p_value": premium.p_value,
        "rate_gap_bp": _rate_gap(own),
        "rests_on_cap": "mean premium rate_gap_bp" if any(e.rests_on_cap for e in own) else None,
    }


def _rate_gap(own: Sequence[_Price]) -> float:
    """Gives the mean rate less the market's, in basis points; NaN if a maturity is not known."""
    rates = np.array([each.auction.scale.rate([each.price, each.reference]) for each in own])
    return 100 * float(np.mean(rates[:, 0] - rates[:, 1]))


def _sentence(paid: Sequence[_Price], confidence: float) -> str:
    premium = mean_of(np.array([each.price - each.reference for each in paid]), confidence)
    kind = f"{format_named(paid[0].auction.format).adjective} auction"
    interval = span(amount(end, signed=True) for end in (premium.low, premium.high))
    said = (
        f"Over {counted(len(paid), kind)}, the price paid less the secondary market's is "
        f"{amount(premium.value, signed=True)} on average"
    )
    if len(paid) > 1:
        said += f" ({in_percent(confidence)} interval {interval})"
    if np.isfinite(gap := _rate_gap(paid)):
        said += f", which is a rate {amount(abs(gap))} bp {'higher' if gap > 0 else 'lower'}"
    return f"{said}."
