"""How far a bid is from the best one, in words."""

from collections.abc import Sequence

from core.auction import Quoting
from core.auction.spelling import money_text
from core.results.incidence import REGRET
from core.study import AuctionResult, BestResponse


def response_text(responses: Sequence[BestResponse], quoting: Quoting) -> str:
    def ends(name: str) -> str:
        return " and ".join(money_text(getattr(each, name), quoting) for each in responses)

    if not responses:
        return ""
    capped = " or ".join(each.end for each in responses if each.rests_on_cap)
    return (
        f"At the low and the high end of the band, the bid leaves {ends('left_on_table')} on the "
        f"table. The best expected surplus is {ends('surplus')}. One more step is worth "
        f"{ends('worth_of_next_step')}."
    ) + (f" Figures at the {capped} end rest on the value cap." if capped else "")


def regret_text(result: AuctionResult | None, bidder: int) -> str:
    if not (result and result.bidders and REGRET.name in result.bidders.columns):
        return ""
    regret = round(float(result.bidders.columns[REGRET.name][bidder]), 6)
    said = money_text(regret, result.auction.scale.quoting)
    return f"Regret, at the values that best explain the bid: {said}."
