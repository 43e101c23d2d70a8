"""A comparison in plain words, the same in the window and from the command."""

import math
from dataclasses import dataclass

from core.auction import Quoting
from core.study._results import Comparison, Study
from core.study._spelling import amount, percent

VERDICT_NAMES = {
    "actual-higher": "Pay-as-bid better",
    "benchmark-higher": "Truthful uniform better",
    "inconclusive": "Inconclusive",
}
_GAIN = "truthful_gain"
_MUCH = 0.25


@dataclass(frozen=True, kw_only=True)
class Answer:
    headline: str
    figures: str
    caveat: str
    efficiency: str


def answer(study: Study) -> Answer | None:
    """For all estimated auctions together; `None` if there is none."""
    if study.summary is None:
        return None
    count = sum(study.summary.verdicts.values())
    scope = f"over the {count} auctions" if count > 1 else "in the one auction estimated"
    return _answer(study.summary.comparison, study.book.quoting, scope)


def _answer(comparison: Comparison, quoting: Quoting, scope: str) -> Answer:
    better = "raised more" if quoting.side == "sale" else "cost less"
    headline = {
        "actual-higher": f"Pay-as-bid {better} than a uniform price would have, even with "
        "truthful bids.",
        "benchmark-higher": f"A uniform price would have {better}, if bidders had bid truthfully.",
        "inconclusive": f"These bids do not show whether a uniform price would have {better}.",
    }[comparison.verdict]

    money = " and ".join(amount(end, signed=True) for end in comparison.estimates(f"{_GAIN}_money"))
    relative = [" to ".join(percent(end, signed=True) for end in comparison.estimates(_GAIN))]
    if all(map(math.isfinite, points := comparison.estimates(f"{_GAIN}_bp"))):
        ends = " to ".join(amount(end, signed=True) for end in points)
        relative.append(f"{ends} basis points of {'rate' if quoting.quote == 'rate' else 'yield'}")
    else:
        ends = " to ".join(amount(1e4 * end, signed=True) for end in comparison.estimates(_GAIN))
        is_small = max(map(abs, comparison.estimates(_GAIN))) < 0.01
        relative = relative[is_small:]
        relative.append(f"{ends} basis points of {'revenue' if quoting.side == 'sale' else 'cost'}")
    figures = (
        f"With truthful bids at a uniform price, the auctioneer's gain {scope} is between {money} "
        f"({'; '.join(relative)})"
    )
    if comparison.replicates:
        ends = " and ".join(amount(e, signed=True) for e in comparison.interval(f"{_GAIN}_money"))
        figures += f", or between {ends} with sampling error"

    loss = comparison.figures["efficiency_loss_max"].value
    capped = ", a limit set by the value cap" * ("efficiency_loss_max" in comparison.rests_on_cap)
    gained = (
        "added at most {} of the surplus"
        if quoting.side == "sale"
        else "saved at most {} of bidders' costs"
    )
    return Answer(
        headline=headline,
        figures=figures + ".",
        caveat=_caveat(comparison),
        efficiency=f"A better allocation could have {gained.format(percent(loss))}{capped}.",
    )


def _caveat(comparison: Comparison) -> str:
    parts = []
    if comparison.verdict == "benchmark-higher":
        parts.append(
            "Real bidders shade their bids under a uniform price too, so this does not show that "
            "switching would pay."
        )
    elif comparison.verdict == "actual-higher":
        parts.append(
            "Bidders with few steps can bid above their values under a uniform price, so truthful "
            "bidding is not a strict ceiling."
        )
    else:
        parts.append("The range includes zero, and real bidders would shade their bids.")
    for capped, what in (
        (comparison.rests_on_cap, "estimate"),
        (comparison.interval_rests_on_cap, "range with sampling error"),
    ):
        ends = [end for end in ("low", "high") if f"{_GAIN}_money_{end}" in capped]
        if ends:
            which = "Both ends" if len(ends) == 2 else f"The {ends[0]} end"
            parts.append(f"{which} of the {what} rest{'s' * (len(ends) == 1)} on the value cap.")
            break
    if (crossed := comparison.won_by_status["crossed"]) > _MUCH:
        parts.append(f"The bounds cross on {crossed:.0%} of the quantity won.")
    if not comparison.replicates:
        parts.append("Sampling error is not included.")
    return " ".join(parts)
