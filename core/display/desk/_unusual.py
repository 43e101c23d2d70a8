"""Where each figure ranks, and the one sentence on what was unusual."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.desk.peers import FEWEST_PEERS, Standing
from core.desk.record import Record
from core.display.desk.measures import Measure
from core.text.numbers import percent
from core.text.words import capitalised, counted, listed, ordinal

UNUSUAL_MARK = "◆"
_MOST_NAMED = 2
# As a sentence calls each figure, with the words for its two ends. The first few matter most.
_WORDS = {
    "spread": ("the spread to the reference", "low", "high"),
    "cover": ("the cover", "low", "high"),
    "tail": ("the tail", "short", "long"),
    "bidders": ("the number of bidders", "low", "high"),
    "top_three_share": ("the top three's share", "small", "large"),
    "stop_out_yield": ("the stop-out yield", "low", "high"),
    "stop_out_quote": ("the stop-out", "low", "high"),
    "supply": ("the supply", "small", "large"),
    "average_yield": ("the average yield", "low", "high"),
    "average_quote": ("the average", "low", "high"),
    "concentration": ("concentration", "low", "high"),
    "rationing": ("allotment at the margin", "low", "high"),
}
_MAIN = tuple(_WORDS)[:7]
_TWINS = {
    "average_yield": "stop_out_yield",
    "average_quote": "stop_out_quote",
    "concentration": "top_three_share",
}
"""The first figure of each pair adds nothing to a sentence that has the second."""


class RankedMeasure(NamedTuple):
    """One auction's figure and where it stands among its peers, taken from a `Standing`."""

    measure: Measure
    value: float
    peers: int
    higher: int
    lower: int
    least: float
    median: float
    most: float
    is_record: bool
    is_unusual: bool

    @classmethod
    def at(cls, place: int, measure: Measure, standing: Standing) -> "RankedMeasure":
        return cls(measure, *(getattr(standing, name)[place].item() for name in cls._fields[1:]))

    def alone(self) -> "RankedMeasure":
        """Return the figure as if the auction had no peers."""
        return RankedMeasure(
            self.measure, self.value, 0, 0, 0, np.nan, np.nan, np.nan, False, False
        )


def _rank_text(own: RankedMeasure) -> str:
    """Word a rank from the nearer end, as "3rd lowest"."""
    if own.higher == own.lower == 0:
        return "same as all" if own.peers else ""
    place, end = min((own.higher + 1, "highest"), (own.lower + 1, "lowest"))
    joint = "joint " if own.higher + own.lower < own.peers else ""
    return joint + (f"{ordinal(place)} " if place > 1 else "") + end


def rank_cell(own: RankedMeasure) -> str:
    return _rank_text(own) + f" {UNUSUAL_MARK}" * own.is_unusual


def unusual_sentence(
    record: Record, place: int, peers: int, ranked: Sequence[RankedMeasure]
) -> str:
    figures = {name: own[place] for name, own in record.figures.items()}
    if np.isnan(figures["supply"]) and np.isfinite(figures["supply_max"]):
        return "The amount to be sold is not yet decided, so there is no result."
    if np.isnan(figures["sold"]):
        lacking = "format" if np.isfinite(figures["supply"]) else "supply"
        return f"The {lacking} of this auction is not known, so it has no result."
    if np.isnan(figures["stop_out_quote"]):
        return "No competitive bid won anything in this auction."
    by_name = {each.measure.name: each for each in ranked}
    said = []
    if figures["undersubscribed"]:
        auction = record.auctions[place]
        share = auction.admitted().lots.sum() / auction.competitive_supply_lots
        said.append(f"the bids that could be accepted covered only {percent(share)} of the supply")
        del by_name["cover"]
    unusual = [name for name in _WORDS if name in by_name and by_name[name].is_unusual]
    said += [_unusual(name, by_name[name]) for name in unusual if _TWINS.get(name) not in unusual]
    if said:
        return capitalised(", and ".join(said[:_MOST_NAMED])) + "."
    if peers < FEWEST_PEERS:
        return _too_few(record, place, peers)
    records = [
        f"{_WORDS[name][0]} ({own.measure.text(own.value)}) was the {_rank_text(own)}"
        for name in _MAIN
        if (own := by_name.get(name))
        and own.is_record
        and own.peers == peers
        # With a reference, the level is the market's news.
        and not ("spread" in by_name and name.startswith("stop_out"))
    ]
    if records:
        named = listed(records[:_MOST_NAMED])
        return f"The bidding was not far from usual, though {named} of these {peers + 1} auctions."
    return f"Nothing in the bidding was unusual against the {peers} auctions before it."


def _unusual(name: str, own: RankedMeasure) -> str:
    noun, low, high = _WORDS[name]
    value, usual = map(own.measure.text, (own.value, own.median))
    how = high if own.value > own.median else low
    return f"{noun} was unusually {how} ({value}, against a usual {usual})"


def _too_few(record: Record, place: int, peers: int) -> str:
    if peers:
        return (
            f"With only {counted(peers, 'peer')} nothing can be called unusual; that takes "
            f"{FEWEST_PEERS}."
        )
    if record.is_dated.any() and not record.is_dated[place]:
        return "This auction has no date, so it has no peers to be compared with."
    return "The book has no earlier auction of this security, so there is nothing to compare with."
