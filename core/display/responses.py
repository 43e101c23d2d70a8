"""How far a bid is from the best one, in words."""

from collections.abc import Sequence

from core.display.table import footnoted, starred
from core.results.incidence import REGRET
from core.spelling import amount
from core.study import AuctionResult, BestResponse


def response_text(responses: Sequence[BestResponse]) -> str:
    def ends(name: str) -> str:
        return " and ".join(starred(amount(getattr(r, name)), r.rests_on_cap) for r in responses)

    if not responses:
        return ""
    text = (
        f"At the low and the high end of the band, the bid leaves {ends('left_on_table')} on the "
        f"table, of a best expected surplus of {ends('surplus')}. One more step is worth "
        f"{ends('worth_of_next_step')}."
    )
    return footnoted(text, any(each.rests_on_cap for each in responses))


def regret_text(result: AuctionResult | None, bidder: int) -> str:
    if not (result and result.bidders and REGRET.name in result.bidders.columns):
        return ""
    regret = amount(round(float(result.bidders.columns[REGRET.name][bidder]), 6))
    return f"Regret, at the values that best explain the bid: {regret}."
