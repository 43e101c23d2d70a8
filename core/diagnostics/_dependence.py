"""Whether bidders' bids move together.

Pairs and bidders overlap, so each overall p-value comes from shuffling every bidder's bids among
its auctions.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from core.desk.alike import Alike
from core.diagnostics._check import DiagnosticKind, level_of
from core.diagnostics._panel import Panel
from core.numerics.arrays import Floats
from core.numerics.confidence import USUAL
from core.numerics.on_demand import stats
from core.progress import Monitor
from core.results.diagnostic import Diagnostic, Picture, Series
from core.results.tables.diagnostics import PAIRS, RIVALS_RANKS
from core.text.numbers import fixed
from core.text.words import counted

INDEPENDENCE = DiagnosticKind(
    "independence",
    "Independence of bids",
    "News that every bidder saw does no harm while pooled prices are centred on each auction's "
    "level. If bidders instead had private hints of a common value, their values are affiliated: "
    "allow for that, and see whether the results change.",
)
AFFILIATION = DiagnosticKind(
    "affiliation",
    "Affiliation",
    "If rivals follow a bidder, either all saw the same news or their values are affiliated, and "
    "bids cannot tell which. Allow for affiliated values, and see whether the results change.",
)
_SHUFFLES = 399
# Fisher's approximation is poor with fewer auctions than this.
_FEWEST_AUCTIONS = 6
_LARGEST_CORRELATION = 0.9999
# Bidders share a shock if the pairs' mean z exceeds this many standard errors.
_SHARED = 3


def independence(
    panel: Panel, seed: int, monitor: Monitor, confidence: float = USUAL
) -> Diagnostic:
    """Tests each pair of bidders by Fisher's z, as Kang and Puller (2008) do in section IV(v)."""
    present, level = panel.is_present.astype(np.float64), level_of(confidence)
    shared = present @ present.T
    first, second = np.nonzero(np.triu(shared >= _FEWEST_AUCTIONS, 1))
    count = shared[first, second]

    def correlations(scores: Floats) -> Floats:
        """Correlates each pair over the auctions that both attended; NaN if one never varies."""
        sums, squares = scores @ present.T, scores**2 @ present.T
        spread = squares - sums**2 / np.maximum(shared, 1)
        product = spread[first, second] * spread[second, first]
        of_means = sums[first, second] * sums[second, first] / count
        cross = (scores @ scores.T)[first, second] - of_means
        found: Floats = cross / np.sqrt(np.where(product > 1e-12, product, np.nan))
        return found

    def fisher(correlation: Floats) -> Floats:
        bounded = np.clip(correlation, -_LARGEST_CORRELATION, _LARGEST_CORRELATION)
        z: Floats = np.arctanh(bounded) * np.sqrt(count - 3)
        return z

    correlation = correlations(panel.scores)
    z, known = fisher(correlation), np.isfinite(correlation)
    if not known.any():
        return INDEPENDENCE.lacks(
            f"two bidders whose bids vary over {_FEWEST_AUCTIONS} auctions that both attended"
        )
    # The fourth power lets a few strongly linked pairs count.
    p_value = _shuffle_test(
        panel, lambda s: np.nansum(fisher(correlations(s)) ** 4), level, seed, monitor
    )
    names = np.array(panel.bidders)
    return INDEPENDENCE.tested(
        p_value,
        confidence,
        _how_linked(panel, correlation[known], z[known], is_rejected=p_value <= level),
        tables={
            PAIRS.name: PAIRS.of_columns(
                bidder=names[first[known]],
                other_bidder=names[second[known]],
                auctions=count[known].astype(int),
                correlation=correlation[known],
                z=z[known],
                p_value=2 * stats.norm.sf(np.abs(z[known])),
            )
        },
        picture=_histogram(z[known]),
    )


def _histogram(z: Floats) -> Picture:
    """Draws the pairs' z beside the normal density. Outliers count in the outermost bars."""
    reach = max(6.0, float(np.ceil(np.quantile(np.abs(z), 0.98))))
    edges, axis = np.linspace(-reach, reach, 37), np.linspace(-6, 6, 97)
    density = np.histogram(np.clip(z, -reach, reach), edges, density=True)[0]
    bars = Series("Pairs of bidders", "bars", (edges[:-1] + edges[1:]) / 2, density)
    normal = Series("If independent", "line", axis, stats.norm.pdf(axis))
    return Picture(x_label="Fisher's z", y_label="Density", series=[bars, normal])


def _how_linked(panel: Panel, correlation: Floats, z: Floats, *, is_rejected: bool) -> str:
    """Says how bids move together, by the mean correlation. A shared shock links every pair."""
    usual = f"the average pair's correlation is {fixed(float(correlation.mean()), 2)}"
    if not is_rejected:
        return f"{_net_of(panel)} move together no more than by chance: {usual}"
    if z.sum() > _SHARED * np.sqrt(len(z)):
        return (
            f"{_net_of(panel)} rise and fall together from one auction to the next, as they do "
            f"when all bidders share a shock: {usual}"
        )
    return f"{_net_of(panel)} of some bidders move together, or apart, although {usual}"


def with_pairs_left(found: Diagnostic, alike: Alike) -> Diagnostic:
    """Adds how many pairs still bid alike. It names no bidder, since a reading is not coded."""
    if found.outcome != "fails":
        return found
    said = " That alone says nothing about any one pair."
    if alike.pairs:
        count = len(alike.flagged)
        said += (
            f" With what bidders share taken out, {count or 'none'} of "
            f"{counted(len(alike.pairs), 'pair')} stand{'s' * (count < 2)} out as bidding alike."
        )
    return replace(found, reading=found.reading + said)


def affiliation(panel: Panel, seed: int, monitor: Monitor, confidence: float = USUAL) -> Diagnostic:
    """Applies Kastl's (2009) rank-sum test to bids, which rank as signals do but need no pool."""
    present, scores = panel.is_present, panel.scores
    rivals = present.sum(axis=0) - present
    tested = np.flatnonzero((present.sum(axis=1) >= _FEWEST_AUCTIONS) & np.any(scores > 0, axis=1))
    if len(tested) == 0:
        return AFFILIATION.lacks(f"a bidder whose bids vary over {_FEWEST_AUCTIONS} auctions")

    def gaps(scores: Floats) -> Floats:
        """Gives rivals' mean percentile when each bidder bids high, and when it does not."""
        ranks = stats.norm.cdf(scores) * present
        others, is_high = (ranks.sum(axis=0) - ranks)[tested], scores[tested] > 0
        sides = np.array([is_high, present[tested] & ~is_high])
        means: Floats = np.sum(sides * others, axis=2) / np.sum(sides * rivals[tested], axis=2)
        return means

    attended = present[tested].sum(axis=1)
    p_value = _shuffle_test(
        panel, lambda s: attended @ np.subtract(*gaps(s)), level_of(confidence), seed, monitor
    )
    high, low = gaps(scores)
    p_values = []
    for bidder in tested:
        monitor.check()
        others = present & present[bidder] & (np.arange(len(present)) != bidder)[:, None]
        samples = (scores[others & side] for side in (scores[bidder] > 0, scores[bidder] <= 0))
        p_values.append(float(stats.mannwhitneyu(*samples, alternative="greater").pvalue))
    when_high, when_low = (100 * np.average(each, weights=attended) for each in (high, low))
    shown = 100 * np.array([min(low.min(), high.min()), max(low.max(), high.max())])
    return AFFILIATION.tested(
        p_value,
        confidence,
        f"{_net_of(panel)} of rivals are at percentile {when_high:.0f} "
        f"when a bidder bids high, and at {when_low:.0f} when it bids low",
        tables={
            RIVALS_RANKS.name: RIVALS_RANKS.of_columns(
                bidder=np.array(panel.bidders)[tested],
                auctions=attended,
                rivals_when_high=high,
                rivals_when_low=low,
                p_value=p_values,
            )
        },
        picture=Picture(
            x_label="Rivals' mean percentile when a bidder bids low",
            y_label="When it bids high",
            series=[
                Series("Bidders", "points", 100 * low, 100 * high),
                Series("If independent", "dashes", shown, shown),
            ],
        ),
    )


def _shuffle_test(
    panel: Panel, statistic: Callable[[Floats], float], level: float, seed: int, monitor: Monitor
) -> float:
    """Gives the share of shuffled panels whose statistic is at least the actual one."""
    found, larger = statistic(panel.scores), 1
    # With too few shuffles no p-value could reach the level.
    shuffles = max(_SHUFFLES, round(2 / level) - 1)
    for scores in panel.shuffled(shuffles, seed):
        monitor.check()
        larger += statistic(scores) >= found - 1e-9 * abs(found)
    return float(larger / (shuffles + 1))


def _net_of(panel: Panel) -> str:
    return f"Net of {', '.join(panel.controls)}, the bids" if panel.controls else "The bids"
