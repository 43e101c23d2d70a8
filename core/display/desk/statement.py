"""One dealer's statement for a period. It names no other, and holds no estimate of values."""

from typing import NamedTuple

import numpy as np

from core.auction.spelling import quantity_in_full
from core.desk.record import Record
from core.desk.scorecard import Scores, Shading, compliance, is_by_duration, scorecards
from core.display.desk.market import closing_sentence, option_sentence, premium_sentence
from core.display.desk.measures import measure_of
from core.display.desk.scorecard import period_line
from core.display.table import Column, Rows, without_empty_columns
from core.errors import InputError
from core.results.diagnostic import Picture, Series
from core.results.tables.desk import SCORECARD
from core.settings.base import BaseSettings
from core.text.numbers import fixed
from core.text.words import ordinal

_BY_TENOR = ("rank", "auctions", "bid_share", "amount", "award_share", "distance", "spread")
_MOST_PERIODS, _MOST_TENORS = 12, 10
_WEIGHTED = "Shares and ranks weight each amount by its duration. "
_NOTE = (
    "Bid and Won are shares of the whole supply. Distance is the mean bid less the stop-out, and "
    "Spread what was paid less the market's quote."
)


class DealerStatement(NamedTuple):
    dealer: str
    dateline: str
    sentence: str
    key_numbers: list[tuple[str, str]]
    market: str
    by_tenor: Rows
    note: str
    obligations: Rows
    shares: Picture | None
    """The dealer's share of awards in each period up to this one, if there are several."""


class Statements:
    """Makes each dealer's statement for one period, by default the latest."""

    def __init__(self, record: Record, settings: BaseSettings, period: str | None = None) -> None:
        self._record, self._settings = record, settings
        unknown = Shading(*np.full((3, len(record.bids.dealer)), np.nan))
        cards = scorecards(record, settings, unknown)
        names = [each.name for each, _ in cards]
        if period is not None and period not in names:
            raise InputError(f"There is no period called '{period}'. The latest is {names[-1]}.")
        self._cards = cards[: names.index(period or names[-1]) + 1]
        self.period, self._scores = self._cards[-1]
        self._by_tenor = {
            tenor: scores
            for tenor in (record.tenor_names if 1 < len(record.tenor_names) <= _MOST_TENORS else ())
            for each, scores in scorecards(record, settings, unknown, tenor)
            if each.name == self.period.name
        }
        self.dealers = [record.dealers[each] for each in self._scores.dealers]

    def of(self, name: str) -> DealerStatement:
        if name not in self.dealers:
            raise InputError(f"The scorecard of {self.period.name} has no dealer called '{name}'.")
        record, dealer = self._record, self._record.dealers.index(name)
        own = _figures(self._scores, dealer)
        market = []
        if own["amount"] > 0:
            market += [premium_sentence(record, own, "You"), closing_sentence(record, own, "you")]
        if own["option_entitlement"] > 0 or own["option_taken"] > 0:
            market.append(option_sentence(record, own, "you"))
        return DealerStatement(
            dealer=name,
            dateline=f"Statement for {self.period.name}  ·  {period_line(record, self.period)}",
            sentence=self._sentence(own),
            key_numbers=self._key_numbers(own),
            market=" ".join(filter(None, market)),
            by_tenor=self._table(dealer),
            note=_WEIGHTED * is_by_duration(record, self._settings) + _NOTE,
            obligations=self._obligations(name),
            shares=self._shares(dealer),
        )

    def _sentence(self, own: dict[str, float]) -> str:
        bid = f"You bid in {own['auctions']:.0f} of {len(self.period.auctions)} auctions"
        if np.isnan(own["rank"]):
            return f"{bid}."
        won = quantity_in_full(own["amount"], self._record.gauge.quoting)
        rank, before = own["rank"], own["previous_rank"]
        moved = "as before" if rank == before else f"{'up' if rank < before else 'down'} from "
        moved += ordinal(int(before)) if abs(rank - before) > 0 else ""
        return (
            f"{bid}, and won {won if own['amount'] else 'nothing'}. You rank {ordinal(int(rank))} "
            f"of {len(self.dealers)} dealers{f', {moved}' * bool(np.isfinite(before))}."
        )

    def _key_numbers(self, own: dict[str, float]) -> list[tuple[str, str]]:
        labels = {
            "award_share": "Of the supply, won",
            "bid_share": "Of the supply, bid for",
            "participation": "Of the auctions, bid in",
        }
        shares = [(f"{fixed(100 * own[n], 1)}%", said) for n, said in labels.items() if own[n] >= 0]
        if np.isnan(own["rank"]):
            return shares
        return [(ordinal(int(own["rank"])), f"Rank of {len(self.dealers)}"), *shares]

    def _table(self, dealer: int) -> Rows:
        measures = [measure_of(SCORECARD[name], self._record) for name in _BY_TENOR]
        parts = list(self._by_tenor.items())
        rows = [
            [tenor, *(_figures(scores, dealer)[m.name] * m.factor for m in measures)]
            for tenor, scores in [*parts * (len(parts) > 1), ("All", self._scores)]
        ]
        return without_empty_columns([Column("Tenor"), *(each.column for each in measures)], rows)

    def _obligations(self, name: str) -> Rows:
        place, rows = self.dealers.index(name), []
        for score, least, is_met in compliance(self._scores, self._settings):
            measure = measure_of(SCORECARD[score], self._record)
            standing = {True: "Met", False: "Short", None: "Not known"}[is_met[place]]
            reached = measure.text(self._scores.columns[score][place])
            rows.append([measure.label, measure.text(least), reached, standing])
        figures = Column("Least", str), Column("Yours", str)
        return [Column("Obligation"), *figures, Column("Standing")], rows

    def _shares(self, dealer: int) -> Picture | None:
        cards = self._cards[-_MOST_PERIODS:]
        x = np.arange(len(cards), dtype=np.float64)
        y = np.array([100 * _figures(scores, dealer)["award_share"] for _, scores in cards])
        if np.isfinite(y).sum() < 2:
            return None
        names = dict(zip(x.tolist(), (each.name for each, _ in cards), strict=True))
        series = [Series("Won", "bars", x, y)]
        return Picture(x_label="", y_label="Won (% of supply)", series=series, x_names=names)


def _figures(scores: Scores, dealer: int) -> dict[str, float]:
    """Return a dealer's scores by name, which are NaN if the scorecard does not list it."""
    is_own = scores.dealers == dealer
    return {n: float(next(iter(own[is_own]), np.nan)) for n, own in scores.columns.items()}
