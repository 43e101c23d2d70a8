"""One auction's stated facts and the user's choices, while they are being made into its terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from typing import Any

from core.auction import Bond, PriceScale, Quoting
from core.auction.quotes import LONGEST_BILL_DAYS
from core.importing.findings import SOLD_AS_SUPPLY, Log
from core.importing.recipe import STATED_TERMS, Recipe
from core.importing.sheet import Percent, cell_text
from core.importing.terms.conventions import Conventions, Ruling, refuse_convention
from core.importing.terms.facts import Stated
from core.importing.terms.quoting import SMALL_RATE
from core.importing.terms.rules import flag_overruled
from core.importing.words.headers import MARKET_ROLES, RANGE_ROLES, meaning
from core.importing.words.vocabulary import concepts

_LARGEST_COUPON = 50


@dataclass(eq=False)
class TermsDraft:
    """What is known of one auction, with the recipe and the log that every check of it needs."""

    name: str
    stated: Mapping[str, Stated]
    conventions: Conventions
    quoting: Quoting
    recipe: Recipe
    log: Log
    values: dict[str, Any] = field(init=False)
    """The value of each role: the file's, or else the recipe's. The methods amend these."""

    def __post_init__(self) -> None:
        values = self.values = {role: fact.value for role, fact in self.stated.items()}
        for role in STATED_TERMS:
            chosen = getattr(self.recipe, role)
            if chosen is not None and values.setdefault(role, chosen) != chosen:
                own = self.stated[role]
                flag_overruled(self.name, role, own.value, own.place, chosen, self.log)

    @property
    def start(self) -> Any:
        """The date from which time to maturity is counted, or `None`."""
        return self.values["settlement"] or self.values["date"]

    @property
    def frequency(self) -> Any:
        """The number of coupons a year, as an `int` if it is whole. It is 1 if none is given."""
        frequency = self.values.get("frequency") or 1
        return int(frequency) if frequency == int(frequency) else frequency

    def refuse(self, message: str, ruling: Ruling | None, option: str) -> None:
        refuse_convention(message, ruling and ruling.place, option, self.quoting, self.log)

    def take_amount_sold(self, awards: Sequence[float]) -> bool:
        """With no supply, use what was sold. Return whether that is the sum of `awards`."""
        values = self.values
        if values.get("supply") is not None:
            return False
        if sold := values.get("awarded"):
            values["supply"], own = sold + values.get("withdrawn_supply", 0), self.stated["awarded"]
            message = f"No supply is stated, so '{own.label}' is taken for it."
            place = own.place._replace(row=None)
            self.log.add("note", message, place, role="supply", kind=SOLD_AS_SUPPLY)
            return False
        if is_chosen := any(awards) and any(role in values for role in RANGE_ROLES):
            message = "A range was announced, so the supply is taken to be the sum of awards."
            self.log.add("note", message, role="supply", kind=SOLD_AS_SUPPLY)
        return is_chosen

    def is_supply_competitive(self) -> bool:
        """Whether the supply's own label says that non-competitive bids come on top of it."""
        supply = self.stated.get("supply")
        if supply is None or "competitive" not in concepts(supply.label):
            return False
        message = f"'{supply.label}' is all for competitive bids, so the others are added to it."
        self.log.add("note", message, supply.place, kind="supplies for competitive bids")
        return True

    def match_scales(self, typical: float) -> None:
        """Rescale a coupon, reserve or reference that is a hundred times off the `typical` rate."""
        values = self.values
        for role in ("coupon", "reserve", *MARKET_ROLES):
            value, own = values.get(role), self.stated.get(role)
            if not value or abs(typical) < SMALL_RATE:
                continue
            may_be_fraction = abs(value) < SMALL_RATE and not isinstance(value, Percent)
            # A reference near 100 is more likely a price than a rate in basis points.
            is_large = abs(value) > {"coupon": _LARGEST_COUPON, "reserve": 20}.get(role, 150)
            factor = 100 if may_be_fraction else 0.01 if is_large else None
            if factor is None or not 0.25 < value * factor / typical < 4:
                continue
            meant = float(f"{value * factor:.15g}")
            # Coupons of an eighth, or of 0.1%, are real, and so is whatever the user has typed.
            is_sure = 0.5 < meant / typical < 2 and value not in (0.125, 0.1)
            is_changed = is_large or (own is not None and is_sure)
            values[role] = meant if is_changed else value
            read = f"{meant:g}%" if is_changed else f"{value:g}%, but may mean {meant:g}%"
            message = f"The {role} {value:g} is far from the rates bid, around {typical:g}. "
            message += f"It is read as {read}."
            self.log.add("warning", message, own and own.place, kind=f"{role}s on another scale")

    def settle_dates(self) -> None:
        """Leave a date or `None` in each date's role, and doubt a settlement before the auction."""
        values = self.values
        for role in ("date", "settlement", "maturity", "dated", "first_coupon"):
            values[role] = values.get(role) if isinstance(values.get(role), date) else None
        day, settlement, own = values["date"], values["settlement"], self.stated.get("settlement")
        if not (day and settlement and settlement < day):
            return
        message = f"The settlement {settlement} is before the auction on {day}."
        if own and "settlement" not in self.recipe.columns:
            values["settlement"] = self.recipe.settlement
            message = (
                f"'{own.label}' is {settlement}, before the auction on {day}. It is taken for the "
                "security's first issue, and not for the settlement."
            )
        place, kind = own.place if own else None, "settlements before the auction"
        self.log.add("warning", message, place, role="settlement", kind=kind)

    def requote(self, days: float | None, bond: Bond | None) -> None:
        """Turn the market's yields into prices, or the reverse, to match how bids are quoted."""
        values, quote = self.values, self.quoting.quote
        if bond is None and not 0 < (days or 0) <= LONGEST_BILL_DAYS:
            return
        face = replace(self.quoting, quote="yield", side="sale")
        scale = PriceScale(tick=Fraction(1), quoting=face, days=days, bond=bond)
        for role in (role for role in MARKET_ROLES if role in self.stated):
            own, value = self.stated[role], values[role]
            ways = meaning(own.label).quote, quote
            is_near_par = 0.2 < value / face.price_unit < 2
            if ways == ("yield", "price") and not is_near_par:
                values[role] = float(scale.price(scale.level(value)))
            elif ways == ("price", "yield") and is_near_par:
                values[role] = float(scale.rate(value))
            else:
                continue
            message = f"'{own.label}' is turned into a {quote}, as the bids are quoted."
            self.log.add("note", message, own.place._replace(row=None), role=role)

    def check_range(self) -> None:
        least, most = map(self.values.get, RANGE_ROLES)
        if least and most and least > most:
            message = (
                f"Auction {self.name}: the announced range cannot run from {cell_text(least)} "
                f"down to {cell_text(most)}, and is not used."
            )
            place = self.stated["supply_min"].place
            self.log.add("warning", message, place, kind="ranges that run backwards")
            self.values |= dict.fromkeys(RANGE_ROLES)
