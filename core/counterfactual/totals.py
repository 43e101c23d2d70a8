"""Auctions added up: over a study, by format, by bidder and by group."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.auction.book import natural_order
from core.auction.formats import PAY_AS_BID, UNIFORM, Format
from core.counterfactual.comparison import ComparisonInputs, compare, named_figures
from core.counterfactual.subtotal import (
    COMPARED,
    TOTALLED,
    Subtotal,
    accounts_in,
    figure_weights,
    shares,
    weighted_sum,
)
from core.numerics.arrays import Floats, Ints
from core.numerics.confidence import all_tails
from core.results.auction import BidderOutcomes
from core.results.benchmarks import ADVANTAGE, IN_MONEY, TRUTHFUL_GAIN
from core.results.estimate import ENDS, Draws, outer_range
from core.results.incidence import RESAMPLED, SUMMED, with_intervals
from core.results.quantity import BID_COUNT
from core.results.study import Periods, PeriodVerdict, Summary
from core.results.units import Unit
from core.results.verdict import Verdict
from core.rivals.pool import FEWEST_TO_REDRAW
from core.uncertainty.sampling import Sampling, estimate_and_ends
from core.uncertainty.welch import welch_margin


def summarise(
    parts: Sequence[Subtotal],
    order: Sequence[str],
    verdicts: Mapping[Verdict, int],
    sampling: Sampling,
) -> Summary:
    """Total the cohorts replicate by replicate, with the weights that each unit asks for.

    `order` names the parts' auctions as the book has them.
    """
    auctions, labels = _auctions_of(parts, order), _labels(parts)
    revenue, sold = np.array([(np.abs(each.revenue).sum(), each.sold.sum()) for each in parts]).T
    rows = np.zeros((len(TOTALLED), 2, 1 + len(labels)))
    for part, weights in zip(parts, figure_weights(revenue, sold), strict=True):
        rows[..., _places(labels, part.labels)] += weighted_sum([part.totalled], weights[None])
    draws, with_higher_cap = (
        _totals(rows[:, cap].T, auctions, auctions.points[:, cap].T, sampling) for cap in (0, 1)
    )
    total = ComparisonInputs(
        draws=draws,
        draws_with_higher_cap=with_higher_cap,
        labels=labels,
        ex_ante_gains=weighted_sum([each.ex_ante_gains for each in parts], shares(revenue)),
        won_by_status={
            status: sum(each.won_by_status[status] for each in parts)
            for status in parts[0].won_by_status
        },
        revenue=float(auctions.revenue.sum()),
        sold=float(auctions.sold.sum()),
        money_in_point=float(auctions.money_in_point.sum()),
        is_ranked=all(each.is_ranked for each in parts),
        sold_in_unlike_pools=sum(each.sold_in_unlike_pools for each in parts),
    )
    return Summary(revenue=total.revenue, verdicts=verdicts, comparison=compare(total, sampling))


class _JoinedSubtotals(NamedTuple):
    """The fields of several subtotals that are by auction, in the book's order."""

    revenue: Floats
    sold: Floats
    money_in_point: Floats
    points: Floats


def _auctions_of(parts: Sequence[Subtotal], order: Sequence[str]) -> _JoinedSubtotals:
    place = {name: i for i, name in enumerate(name for each in parts for name in each.auctions)}
    places = [place[name] for name in order]
    joined = (
        np.concatenate([getattr(p, name) for p in parts], -1) for name in _JoinedSubtotals._fields
    )
    return _JoinedSubtotals(*(each[..., places] for each in joined))


def _totals(rows: Floats, auctions: _JoinedSubtotals, points: Floats, sampling: Sampling) -> Draws:
    """The totals' draws by name. `rows` and the auctions' `points` have a column a figure."""
    if len(points) == 1:
        return dict(zip(TOTALLED, rows.T, strict=True))
    if len(rows) > 1 and len(points) >= FEWEST_TO_REDRAW:
        weight = figure_weights(np.abs(auctions.revenue), auctions.sold)
        size = shares(np.abs(auctions.revenue))
        size = size if np.isfinite(size).all() else shares(auctions.sold)
        usual = np.where((weight == 1).all(axis=0), size[:, None], weight) * rows[0]
        deviations = np.where(weight == 0, 0, weight * points) - usual
        rows = sampling.with_auctions_redrawn(rows, deviations)
    found, own = (dict(zip(TOTALLED, each.T, strict=True)) for each in (rows, points))
    for name, in_money in IN_MONEY.items():
        money, moved = own[in_money], own[name]
        worth = np.divide(money, moved, out=auctions.money_in_point.copy(), where=moved != 0)
        found[name] = found[in_money] / (np.abs(worth).sum() or np.nan)
    return found


def compare_periods(
    by_format: Mapping[Format, Sequence[Subtotal]], sampling: Sampling, *, is_from_like_pools: bool
) -> Periods | None:
    """Pay-as-bid's advantage is how much less it falls short of the benchmark, on average.

    Its interval joins the variation between auctions with the sampling error of the values, which
    pooled auctions have in common.
    """
    periods = by_format[PAY_AS_BID.name], by_format[UNIFORM.name]
    if not all(periods):
        return None
    labels = _labels([*periods[0], *periods[1]])

    def gain(parts: Sequence[Subtotal], name: str, cap: int) -> tuple[Floats, Floats]:
        """The rows of a figure's mean over the auctions, and each auction's estimate."""
        points = np.concatenate([each.points[TOTALLED.index(name), cap] for each in parts])
        rows = np.zeros(1 + len(labels))
        for each in parts:
            rows[_places(labels, each.labels)] += each.compared[COMPARED.index(name), cap]
        return rows / len(points), points

    def advantage(cap: int, unit: Unit, end: str, other: str) -> list[float]:
        first, first_points = gain(periods[0], TRUTHFUL_GAIN.name(other, unit), cap)
        second, second_points = gain(periods[1], TRUTHFUL_GAIN.name(end, unit), cap)
        value, *ends = estimate_and_ends(sampling, second - first).tolist()
        found = [value]
        for share, end in zip(all_tails(sampling.confidence), ends, strict=True):
            margin = welch_margin(first_points, second_points, abs(2 * share - 1))
            error = np.hypot(margin, np.nan_to_num(end - value))
            found.append(value + np.sign(share - 0.5) * error)
        return found

    asked = {
        ADVANTAGE.name(end, unit): (unit, end, other)
        for unit in ADVANTAGE.units
        for end, other in (ENDS, ENDS[::-1])
    }
    table, moved = (np.array([advantage(cap, *each) for each in asked.values()]) for cap in (0, 1))
    found = named_figures(list(asked), table, moved)
    # With several maturities the two units weigh auctions differently, and both must agree.
    ends = np.array([outer_range(found, ADVANTAGE.stem_in(unit)) for unit in ADVANTAGE.units])
    least, most = np.fmin.reduce(ends[:, 0]), np.fmax.reduce(ends[:, 1])
    verdict: PeriodVerdict = "inconclusive"
    fewest = min(sum(len(each.auctions) for each in parts) for parts in periods)
    if is_from_like_pools and fewest > 1 and (least > 0 or most < 0):
        verdict = "discriminatory-higher" if least > 0 else "uniform-higher"
    return Periods(**found._asdict(), verdict=verdict)


class Ledger:
    """Running totals by bidder and by group, so that no cohort's replicates need be kept."""

    def __init__(self, labels: Ints) -> None:
        self._labels = labels
        self._bidders: dict[str, Draws] = {}
        self._groups: dict[str, Draws] = {}
        self._group_of: dict[str, str] = {}
        self._names: dict[str, list[str]] = {}

    def add(self, auctions: Sequence[BidderOutcomes], subtotal: Subtotal) -> None:
        for bidders in auctions:
            plain = {each.name: bidders.columns[each.name] for each in SUMMED}
            plain[BID_COUNT.name] = np.ones(len(bidders.names))
            flags, accounts = bidders.rests_on_cap, accounts_in([bidders])
            self._names = {"sums": list(plain), "flags": list(flags)}
            self._enter("sums", accounts, np.array(list(plain.values())).T)
            self._enter("flags", accounts, np.array(list(flags.values()), dtype=np.float64).T)
            for bidder, group in accounts:
                self._group_of[bidder] = group or self._group_of.get(bidder, "")
        rows = np.zeros((*subtotal.incidence.shape[:2], 1 + len(self._labels)))
        rows[:, :, _places(self._labels, subtotal.labels)] = subtotal.incidence
        self._names["rows"] = [each.name for each in RESAMPLED]
        self._enter("rows", accounts_in(auctions), rows)

    def _enter(self, key: str, accounts: Sequence[tuple[str, str]], entries: Floats) -> None:
        for (bidder, group), entry in zip(accounts, entries, strict=True):
            for books, name in ((self._bidders, bidder), (self._groups, group)):
                account = books.setdefault(name, {})
                account[key] = account.get(key, 0) + entry

    def totals(self, sampling: Sampling) -> tuple[BidderOutcomes | None, BidderOutcomes | None]:
        """The totals by bidder, and those by group if there are groups."""
        return (
            self._bidder_outcomes(self._bidders, sampling) if self._bidders else None,
            self._bidder_outcomes(self._groups, sampling) if any(self._groups) else None,
        )

    def _bidder_outcomes(self, accounts: dict[str, Draws], sampling: Sampling) -> BidderOutcomes:
        names = sorted(accounts, key=natural_order)
        sums, flags, rows = (np.array([accounts[n][key] for n in names]) for key in self._names)
        columns = dict(zip(self._names["sums"], sums.T, strict=True))
        figures = estimate_and_ends(sampling, rows.T).transpose(1, 0, 2)
        columns |= with_intervals(
            dict(zip(self._names["rows"], figures, strict=True)), sampling.confidence
        )
        rests_on_cap = dict(zip(self._names["flags"], flags.T > 0, strict=True))
        is_by_bidder = accounts is self._bidders
        return BidderOutcomes(
            names=tuple(names),
            groups=tuple(self._group_of[name] if is_by_bidder else name for name in names),
            columns=columns,
            rests_on_cap=rests_on_cap,
            confidence=sampling.confidence,
        )


def _labels(parts: Sequence[Subtotal]) -> Ints:
    return np.unique(np.concatenate([each.labels for each in parts]))


def _places(labels: Ints, own: Ints) -> Ints:
    return np.concatenate([[0], 1 + np.searchsorted(labels, own)])
