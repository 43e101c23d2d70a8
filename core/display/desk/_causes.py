"""What the estimated values add to an auction's report, and what they cannot tell."""

import math
from typing import NamedTuple

from core.desk.causes import Causes
from core.desk.peers import FEWEST_PEERS
from core.desk.record import Record
from core.display.desk.measures import gap_text
from core.results.auction import AuctionResult
from core.text.numbers import span


class Explanation(NamedTuple):
    question: str
    answer: str
    caveat: str = ""


def explanation_of(
    record: Record, causes: Causes, place: int, result: AuctionResult | None
) -> Explanation:
    cause, shortfall = causes.cause[place], float(causes.shortfall[place])
    is_sale, is_net = record.gauge.quoting.side == "sale", causes.is_from_reference[place]
    noun = "values" if is_sale else "costs"
    question = f"{noun.capitalize()}, or shading?"
    if cause == "few-peers":
        return Explanation(question, f"It takes {FEWEST_PEERS} peers to say what is usual.")
    measured = "Against the reference, the stop-out" if is_net else "The stop-out"
    measured += "" if record.gauge.in_points else " price"
    if cause == "usual":
        return Explanation(question, f"{measured} was about usual, so there is nothing to explain.")
    is_weak = shortfall > 0
    better, worse = ("stronger", "weaker") if is_sale else ("cheaper", "dearer")
    outcome, shading = (worse, "more shading") if is_weak else (better, "less shading")
    values = f"{'lower' if is_weak == is_sale else 'higher'} {noun}"
    question = f"{values.capitalize()}, or {shading}?"
    opening = f"{measured} was {gap_text(abs(shortfall), record)} {outcome} than usual."
    if cause == "not-estimated" or not (result and result.comparison):
        return Explanation(question, f"{opening} {_why_not_estimated(result, noun)}")
    ends = causes.shading_low[place], causes.shading_high[place]
    low, high = sorted(float(each) if is_weak else -float(each) for each in ends)
    if not result.comparison.is_from_like_pools:
        why = "the auctions from which its rivals are drawn are not alike"
        return Explanation(question, f"{opening} The bids cannot tell why, because {why}.")
    verdict = f"The bids cannot tell whether that was mostly {values} or {shading}."
    if cause in ("values", "shading"):
        verdict = f"Most of that was {values if cause == 'values' else shading}."
    return Explanation(
        question,
        f"{opening} {verdict} {_shading_change(low, high, record, is_weak=is_weak)}",
        _caveat(noun, is_net=is_net, has_intervals=result.comparison.replicates > 0),
    )


def _shading_change(low: float, high: float, record: Record, *, is_weak: bool) -> str:
    """Word the change in shading; `low` and `high` count positive where they explain it."""
    if math.isinf(low) or math.isinf(high):
        return "One end of the estimate rests on the value cap, and not on the bids."
    towards, against = ("more", "less") if is_weak else ("less", "more")
    if low < 0 < high:
        least, most = gap_text(-low, record), gap_text(high, record)
        amounts = f"between {least} {against} and {most} {towards}"
    else:
        sizes = span(gap_text(each, record) for each in sorted((abs(low), abs(high))))
        amounts = f"{sizes} {towards if high > 0 else against}"
    return f"Shading at the margin was {amounts} than usual."


def _why_not_estimated(result: AuctionResult | None, noun: str) -> str:
    if result and result.comparison:
        return f"Too few of its peers have estimated {noun} to say why."
    if result and result.notes:
        return f"Its {noun} could not be estimated, so the cause is not known."
    return f"Its {noun} have not been estimated yet."


def _caveat(noun: str, *, is_net: bool, has_intervals: bool) -> str:
    sentences = [
        f"{noun.capitalize()} are inferred from the bids, so if all bidders shade more at once, "
        f"that reads as a change in {noun}.",
        "" if is_net else "With no reference, so does a move of the market.",
        "" if has_intervals else "The range leaves out sampling error.",
    ]
    return " ".join(filter(None, sentences))
