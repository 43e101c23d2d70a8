"""Values as a signal plus a slope times quantity: Kastl (2009), appendix C."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.diagnostics._check import DiagnosticKind, named_picture
from core.numerics.arrays import Floats, Ints
from core.numerics.confidence import USUAL, in_percent, student_margin
from core.numerics.on_demand import stats
from core.results.diagnostic import Diagnostic, Picture, Series
from core.results.tables.diagnostics import GROUP_SLOPES, SIGNALS, WINNINGS_SLOPE
from core.text.numbers import amount

SLOPES = DiagnosticKind(
    "slopes",
    "Slopes of values",
    "If the groups differ, draw rivals from each in its own numbers.",
)
DENSITY = DiagnosticKind(
    "signals",
    "Density of signals",
    "If the groups lie apart, draw rivals from each in its own numbers.",
)
WINNINGS = DiagnosticKind(
    "winnings",
    "Earlier winnings",
    "If they matter, bidders may hold back with later auctions in mind, which no estimator here "
    "allows for. See in the sensitivity analysis whether the results hold with other pools.",
)
_FEWEST_CLUSTERS = 8
_FEWEST_SIGNALS = 5


class Valued(NamedTuple):
    """One auction's identified values, each with its `owner` and `quantity`, and its bidders."""

    bidders: Sequence[str]
    groups: Sequence[str]
    won: Floats
    """Each bidder's award, or NaN with no competitive bid. Quantities are shares of supply."""
    owner: Ints
    quantity: Floats
    value: Floats
    name: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Signals:
    """Holds `group`, `signal` and `won` by auction and bidder, and a `slope` for each group."""

    auctions: Sequence[str]
    bidders: Sequence[str]
    groups: Sequence[str]
    group: Ints
    signal: Floats
    won: Floats
    slope: Floats
    influence: Floats
    """By auction and group, what that auction adds to the error of the slope."""
    bids: Ints
    """By group, the number of bids that have two identified values or more."""


def recover_signals(auctions: Sequence[Valued]) -> Signals:
    """Fits each group's slope from differences within bids. A bid's signal is its intercept."""
    bidders = list(dict.fromkeys(name for each in auctions for name in each.bidders))
    groups = sorted({each.groups[owner] for each in auctions for owner in each.owner})
    place = {name: index for index, name in enumerate(bidders)}
    group = np.full((len(auctions), len(bidders)), -1)
    quantity, value, won = np.full((3, *group.shape), np.nan)
    squares, products, bids = np.zeros((3, len(auctions), len(groups)))
    for row, each in enumerate(auctions):
        columns = np.array([place[name] for name in each.bidders])
        won[row, columns] = each.won
        owners, bid, counts = np.unique(each.owner, return_inverse=True, return_counts=True)
        own = np.array([groups.index(each.groups[owner]) for owner in owners], dtype=np.int64)
        means = [np.bincount(bid, terms) / counts for terms in (each.quantity, each.value)]
        cells = row, columns[owners]
        group[cells], quantity[cells], value[cells] = own, *means
        x, y = each.quantity - means[0][bid], each.value - means[1][bid]
        squares[row], products[row] = (np.bincount(own[bid], x * t, len(groups)) for t in (x, y))
        bids[row] = np.bincount(own, counts > 1, len(groups))
    total = np.where(squares.sum(axis=0) > 0, squares.sum(axis=0), np.nan)
    slope = products.sum(axis=0) / total
    # Leaving an auction out keeps a few large ones from hiding their own error.
    rest = total - squares
    influence = (products - slope * squares) / np.where(rest > 1e-9 * total, rest, np.nan)
    return Signals(
        auctions=[each.name for each in auctions],
        bidders=bidders,
        groups=groups,
        group=group,
        signal=value - np.append(slope, np.nan)[group] * quantity,
        won=won,
        slope=slope,
        influence=influence,
        bids=bids.sum(axis=0).astype(np.int64),
    )


def slopes(signals: Signals, confidence: float = USUAL) -> Diagnostic:
    """Tests for equal slopes, with errors clustered by auction, since its bids share a pool."""
    known = np.flatnonzero(np.isfinite(signals.slope))
    if len(known) == 0:
        return SLOPES.lacks("a bid with identified values at two quantities")
    names, slope = [signals.groups[place] for place in known.tolist()], signals.slope[known] / 100
    influence = signals.influence[:, known] / 100
    clusters = np.sum(influence != 0, axis=0)
    is_tested = (clusters >= _FEWEST_CLUSTERS) & np.isfinite(influence).all(axis=0)
    errors = np.where(is_tested, np.sqrt(np.sum(influence**2, axis=0)), np.nan)
    margin = errors * [student_margin(confidence, max(each - 1, 1)) for each in clusters]
    places, interval = np.arange(len(known), dtype=float), f"{in_percent(confidence)} interval"
    series = [
        Series(interval, "ranges", places, slope - margin, slope + margin),
        Series("Slope", "points", places, slope),
    ]
    rows = GROUP_SLOPES.of_columns(
        group=names, bids=signals.bids[known], slope=slope, standard_error=errors
    )
    picture = named_picture("Group", names, "Change in value for 1% of supply", series)
    details = {"tables": {GROUP_SLOPES.name: rows}, "picture": picture}
    said = ", ".join(
        f"{amount(own, signed=True)} for {name}" for own, name in zip(slope, names, strict=True)
    )
    reading = f"With each further 1% of the supply, values change by {said} bidders"
    if (degrees := int(is_tested.sum()) - 1) < 1:
        need = f"two groups with values in {_FEWEST_CLUSTERS} auctions"
        reading += f"; a test of equal slopes needs {need}."
        return SLOPES.found("described", reading, **details)
    gaps, moves = np.diff(slope[is_tested]), np.diff(influence[:, is_tested], axis=1)
    wald = gaps @ np.linalg.pinv(moves.T @ moves) @ gaps
    p_value = float(stats.f.sf(wald / degrees, degrees, clusters[is_tested].min() - 1))
    return SLOPES.tested(p_value, confidence, f"{reading}; the test is of equal slopes", **details)


def density(signals: Signals) -> Diagnostic:
    relative = _less_row_means(signals.signal)
    own = {}
    for place, name in enumerate(signals.groups):
        values = relative[np.isfinite(relative) & (signals.group == place)]
        if len(values) >= _FEWEST_SIGNALS and np.ptp(values):
            own[name] = values
    if not own:
        return DENSITY.lacks(f"a group with {_FEWEST_SIGNALS} bids whose values are identified")
    low, high = np.quantile(np.concatenate(list(own.values())), [0.02, 0.98])
    axis = np.linspace(low - (high - low) / 4, high + (high - low) / 4, 160)
    auction, bidder = np.nonzero(np.isfinite(signals.signal))
    said = ", ".join(
        f"{amount(float(np.median(each)), signed=True)} for {name}" for name, each in own.items()
    )
    return DENSITY.found(
        "described",
        f"Measured from its auction's mean, the median value of a first unit is {said} bidders.",
        tables={
            SIGNALS.name: SIGNALS.of_columns(
                auction=np.array(signals.auctions)[auction],
                bidder=np.array(signals.bidders)[bidder],
                group=np.array(signals.groups)[signals.group[auction, bidder]],
                first_unit_value=signals.signal[auction, bidder],
                from_auction_mean=relative[auction, bidder],
            )
        },
        picture=Picture(
            x_label="Value of a first unit, less its auction's mean",
            y_label="Density",
            series=[
                Series(name, "line", axis, _smoothed(each, axis)) for name, each in own.items()
            ],
        ),
    )


def winnings(signals: Signals, confidence: float = USUAL) -> Diagnostic:
    """Regresses a signal on the share won in the auction before, within bidders and auctions.

    Subtracting a bidder's overall mean would tie its winnings to its later errors. So signals
    lose the mean of the later ones, and winnings that of the earlier ones (Arellano and Bover).
    """
    signal = _less_row_means(signals.signal)[1:]
    won = _less_row_means(np.where(np.isfinite(signal), signals.won[:-1], np.nan))
    signal = np.where(np.isfinite(won), signal, np.nan)
    y, x = (_less_earlier(each[::-1])[::-1] for each in (signal, won))
    instrument = _less_earlier(won)
    known = np.isfinite(y) & np.isfinite(instrument)
    scores, scales = (np.sum(instrument * each, axis=1, where=known) for each in (y, x))
    scores = scores[scales != 0]
    if len(scores) < _FEWEST_CLUSTERS or not np.ptp(scores):
        return WINNINGS.lacks(
            f"identified values of the same bidders in {_FEWEST_CLUSTERS + 3} auctions"
        )
    slope = scores.sum() / scales.sum() / 100
    error = scores.std(ddof=1) * np.sqrt(len(scores)) / abs(scales.sum()) / 100
    p_value = float(2 * stats.t.sf(abs(slope / error), len(scores) - 1))
    row = {"bids": int(known.sum()), "slope": slope, "standard_error": error, "p_value": p_value}
    points = Series("Bids, in twelfths", "points", *_twelfths(100 * instrument[known], y[known]))
    return WINNINGS.tested(
        p_value,
        confidence,
        "Winning 1% more of one auction changes a bidder's values in the next by "
        + amount(slope, signed=True),
        tables={WINNINGS_SLOPE.name: [row]},
        picture=Picture(
            x_label="Share won in the auction before (%), less the bidder's usual",
            y_label="Signal, less its usual",
            series=[points, Series("If unrelated", "dashes", points.x[[0, -1]], np.zeros(2))],
        ),
    )


def _twelfths(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Cuts the points into twelve equal parts by x, and gives each part's mean x and y."""
    parts = np.array_split(np.argsort(x, kind="stable"), min(12, len(x)))
    return np.array([x[p].mean() for p in parts]), np.array([y[p].mean() for p in parts])


def _less_row_means(table: Floats) -> Floats:
    """Subtracts each row's mean. A row that has only one number becomes NaN."""
    counts = np.isfinite(table).sum(axis=1, keepdims=True)
    means: Floats = np.nansum(table, axis=1, keepdims=True) / np.where(counts > 1, counts, np.nan)
    return table - means


def _less_earlier(table: Floats) -> Floats:
    """Subtracts from each number the mean of those above it, and rescales to keep its variance."""
    known = np.isfinite(table)
    counts = known.cumsum(axis=0) - known
    sums = np.nancumsum(table, axis=0) - np.nan_to_num(table)
    means = sums / np.where(counts > 0, counts, np.nan)
    gaps: Floats = (table - means) * np.sqrt(counts / (counts + 1))
    return gaps


def _smoothed(values: Floats, axis: Floats) -> Floats:
    """Estimates a density by a normal kernel, with a bandwidth that outliers cannot inflate."""
    spread = min(values.std(), stats.iqr(values) / 1.349 or np.inf)
    factor = 0.9 * spread / values.std() * len(values) ** -0.2
    smoothed: Floats = stats.gaussian_kde(values, factor)(axis)
    return smoothed
