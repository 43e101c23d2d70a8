"""Every choice that an import depends on, as one object that can be saved and used again."""

import datetime
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

from core.auction import Format, Quote, Side
from core.auction.conventions import DAY_COUNTS, YIELD_BASES
from core.auction.formats import AUCTION_FORMATS
from core.auction.quotes import MOST_MEAN_DECIMALS
from core.errors import InputError
from core.importing.sheet import Percent, cell_text
from core.importing.words.headers import ROLES
from core.settings.options import AUTOMATIC, option, specs_of, with_help
from core.text.reprs import short_repr

_VERSION_KEY, _VERSION = "stopout_recipe", 1
# These describe one auction, not the way an office keeps its files.
_ONE_OFF = (
    *("supply", "reserve", "noncompetitive_total"),
    *("days", "coupon", "settlement", "maturity", "dated", "first_coupon"),
    *("ex_dividend", "business_days", "index_ratio"),
)
STATED_TERMS = (
    *("format", "supply", "reserve", "days", "business_days", "settlement", "maturity"),
    *("coupon", "frequency", "dated", "first_coupon", "ex_dividend"),
)
"""These names are both roles and options. The option fills in where the file is silent."""
_BY_VALUES = ("keep", "drop", "negative")


@dataclass(frozen=True, kw_only=True)
class Correction:
    """A new value for a cell, or with no `column` a row to leave out. Both count from 0.

    It applies only to the file with this checksum, so a recipe never edits next month's bids.
    """

    file: str
    checksum: str
    sheet: str
    row: int
    column: int | None = None
    value: str | float | None = None

    def __post_init__(self) -> None:
        counts = (self.row,) if self.column is None else (self.row, self.column)
        if not all(isinstance(count, int) and count >= 0 for count in counts):
            raise InputError("A correction's row and column must be whole numbers from 0.")
        if not isinstance(self.value, str | int | float | None):
            raise InputError("A correction's value must be a number or text.")


@with_help
@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The choices of an import. One left `None` is worked out from the file.

    A fact that is given here, such as the supply, is used only where the file states none. `sheets`
    are the sheets to read. `columns` gives headers by role, such as {"price": "Bid"}. `keep` and
    `drop` choose rows by a column's values, such as {"Side": "Buy"}, and `negative` chooses the
    rows whose price is below zero. A column or label in `ignore` gets no role and raises no
    question.
    """

    sheets: Sequence[str] = ()
    """The sheets to read. By default, all that hold bids or facts are read."""
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The headers or column letters of each role. An empty list turns a role off."""
    corrections: Sequence[Correction] = ()
    keep: Mapping[str, Sequence[str]] = field(default_factory=dict)
    drop: Mapping[str, Sequence[str]] = field(default_factory=dict)
    negative: Mapping[str, Sequence[str]] = field(default_factory=dict)
    ignore: Sequence[str] = ()

    format: Format | None = option(
        None,
        "Auction format",
        "What winners paid. It is never guessed.",
        choices={name: each.description for name, each in AUCTION_FORMATS.items()},
    )
    supply: float | None = option(
        None, "Supply", "The quantity on offer, in the bids' units.", kind=float, positive=True
    )
    supply_from_awards: bool = option(
        False,
        "Supply is the sum of awards",
        "Take each auction's supply from its awarded quantities.",
        kind=bool,
    )
    side: Side = option(
        "sale",
        "The auctioneer",
        "A procurement is a buy-back or a deposit tender: the lowest price wins.",
        choices={"sale": "Sells", "procurement": "Buys (procurement)"},
    )
    quote: Quote | None = option(
        None,
        "Bids are quoted as",
        "What the numbers in the price column are. Yields and rates are in percent.",
        choices={
            "price": "Prices",
            "yield": "Yields (in a sale the lowest wins)",
            "discount": "Discount rates (in a sale the lowest wins)",
            "rate": "Repo rates (in a sale the highest wins)",
        },
    )
    per: float | None = option(
        None,
        "A price is per",
        "The quantity that a price refers to, such as 100 of face value.",
        kind=float,
        positive=True,
    )
    tick: float | None = option(
        None,
        "Tick",
        "The least step between two bids that the rules allow, in price, or in percent for yields "
        "and rates. Automatic is the largest that divides every difference between bids.",
        kind=float,
        positive=True,
    )
    currency: str | None = option(
        None, "Currency", "Such as EUR; automatic is what the headers say."
    )
    unit: float | None = option(
        None,
        "Amounts are in",
        "What an amount of 1 stands for: 1e6 for millions. Automatic is what the headers say.",
        kind=float,
        positive=True,
    )
    reserve: float | None = option(
        None, "Reserve", "Worse bids are rejected. Quote it as the bids are.", kind=float
    )
    award_limit: float | str | None = option(
        None,
        "Award limit",
        "The most that one bidder's competitive bid may win: an amount such as 350, or a share of "
        "the supply such as 35%.",
    )
    noncompetitive_total: float | None = option(
        None,
        "Non-competitive total",
        "What non-competitive bids take from each auction's supply, with any that are listed.",
        kind=float,
        positive=True,
    )
    award_lot: float | None = option(
        None,
        "Awards are rounded to",
        "The lot that the check of the file's awards allows for.",
        kind=float,
        positive=True,
    )
    mean_decimals: int | None = option(
        None,
        "Decimals of the hybrid's mean",
        "The mean of the accepted bids is rounded to these, in the auctioneer's favour. The "
        "Spanish Treasury rounds its mean price up to 3.",
        kind=int,
        least=0,
        most=MOST_MEAN_DECIMALS,
    )
    yield_basis: str | None = option(
        None,
        "Yields are",
        "How a yield becomes a price; automatic goes by the coupon and the maturity.",
        choices=YIELD_BASES,
    )
    day_count: str | None = option(
        None,
        "Day count",
        "Automatic is what the file says. Or else it is actual/365 for yields, actual/360 for "
        "discount rates, and actual/actual for bonds.",
        choices={name: each.description for name, each in DAY_COUNTS.items()},
    )
    day_basis: int | None = option(
        None,
        "Days in a year",
        "Of bills, as a shorter way to give the day count.",
        kind=int,
        choices={360: "360", 365: "365"},
    )
    days: float | None = option(
        None, "Days to maturity", "Counted from settlement.", kind=float, positive=True
    )
    business_days: float | None = option(
        None, "Business days", "From settlement to maturity.", kind=float, positive=True
    )
    settlement: datetime.date | None = option(
        None, "Settlement date", "As year-month-day.", kind=datetime.date
    )
    maturity: datetime.date | None = option(
        None, "Maturity date", "As year-month-day.", kind=datetime.date
    )
    coupon: float | None = option(
        None, "Coupon (%)", "The annual coupon, in percent.", kind=float, least=0, most=1000
    )
    frequency: int | None = option(
        None,
        "Coupons a year",
        "How often coupons are paid, or a zero-coupon yield compounds.",
        kind=int,
        choices={1: "1", 2: "2", 4: "4", 12: "12"},
    )
    dated: datetime.date | None = option(
        None,
        "Interest runs from",
        "The dated date of a bond whose first coupon is odd, as year-month-day.",
        kind=datetime.date,
    )
    first_coupon: datetime.date | None = option(
        None, "First coupon date", "Where it is odd, as year-month-day.", kind=datetime.date
    )
    ex_dividend: datetime.date | None = option(
        None,
        "Ex-dividend date",
        "The first day of settlement that goes without the next coupon, as year-month-day.",
        kind=datetime.date,
    )
    ex_dividend_days: int | None = option(
        None,
        "Ex-dividend days",
        "A bond that settles at most so many calendar days before a coupon goes without it.",
        kind=int,
        least=0,
        most=60,
    )
    index_ratio: float | None = option(
        None,
        "Index ratio",
        "What an indexed bond's face value has grown by, such as 1.26.",
        kind=float,
        positive=True,
    )
    first_period: str | None = option(
        None,
        "Broken first period",
        "How a bond is discounted from its next coupon back to settlement. Automatic is simple "
        "where yields are bid and the file states no other market's rule, and else compound.",
        choices={"simple": "Simple interest (US Treasury)", "compound": "Compound (ICMA)"},
    )
    cumulative: bool | None = option(
        None,
        "Quantities are",
        "Whether each quantity includes the bidder's better steps.",
        kind=bool,
        choices={False: "Each step's own", True: "Running totals"},
    )
    amounts: str | None = option(
        None,
        "A bid's amount is",
        "A sum of money is read as the units that it buys at the bid's price.",
        choices={"units": "Units or face value", "money": "A sum of money to spend"},
    )
    running_over: str | None = option(
        None,
        "Running totals are over",
        "What a running total adds up.",
        choices={"bidder": "A bidder's bid", "row": "One row's steps", "auction": "All bidders"},
        advanced=True,
    )
    header_row: int | None = option(
        None,
        "Header row",
        "The row that names the columns; 0 if none does.",
        kind=int,
        least=0,
        most=10**7,
        advanced=True,
    )
    layout: str | None = option(
        None,
        "Layout",
        "A matrix has a row for each price and a column for each bidder, or the reverse. With "
        "periods, each column of prices or quantities is another auction.",
        choices={
            "rows": "Bids in rows",
            "matrix": "Price-by-bidder matrix",
            "periods": "A column for each period",
        },
        advanced=True,
    )
    decimal: str | None = option(
        None,
        "Decimal mark",
        "Of numbers stored as text.",
        choices={"point": "Point (1,250.5)", "comma": "Comma (1.250,5)"},
        advanced=True,
    )
    date_order: str | None = option(
        None,
        "Date order",
        "Of dates stored as text.",
        choices={"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
        advanced=True,
    )
    rates: str | None = option(
        None,
        "Rates are written",
        "Of yields and rates that carry no percent sign.",
        choices={
            "percent": "In percent (3.25)",
            "fraction": "As fractions (0.0325)",
            "bp": "In basis points (325)",
        },
        advanced=True,
    )
    price_notation: str | None = option(
        None,
        "Prices are written",
        "In 32nds, a third digit is the first decimal of a 32nd, or counts its eighths.",
        choices={
            "decimal": "As plain numbers",
            "32nds": "In 32nds (99-165 is 16½)",
            "eighths": "In 32nds and eighths (99-164 is 16½)",
        },
        advanced=True,
    )
    blank_price: str | None = option(
        None,
        "An empty price",
        "What a quantity with no price means.",
        choices={
            "noncompetitive": "Is a non-competitive bid",
            "above": "Is the same as above",
            "skip": "Is not a bid",
        },
        advanced=True,
    )
    fill_down: bool | None = option(
        None,
        "An empty name",
        "What an empty auction or bidder cell means.",
        kind=bool,
        choices={True: "Is the same as above", False: "Is an error"},
        advanced=True,
    )
    hidden_rows: str = option(
        "keep",
        "Hidden rows",
        "Rows that a filter hides.",
        choices={"keep": "Are read", "skip": "Are left out"},
        advanced=True,
    )
    struck_rows: str | None = option(
        None,
        "Struck-through bids",
        "Bids with a line through them. Automatic leaves them out, with a warning.",
        choices={"skip": "Are left out", "keep": "Are read"},
        advanced=True,
    )
    headings: str | None = option(
        None,
        "Headings among the bids",
        "What a line of text between two bids means.",
        choices={"auctions": "Start another auction", "notes": "Mean nothing"},
        advanced=True,
    )
    overlap: str | None = option(
        None,
        "Sheets that overlap",
        "What it means when two sheets hold bids of the same bidders in the same auction.",
        choices={"separate": "Are separate auctions", "merge": "Add up to one auction"},
        advanced=True,
    )
    encoding: str | None = option(
        None, "Text encoding", "Of a text file, such as cp1250.", advanced=True
    )
    separator: str | None = option(
        None,
        "Separator",
        "Between the fields of a text file.",
        choices={name: name.title() for name in ("comma", "semicolon", "tab", "bar", "space")},
        advanced=True,
    )

    __repr__ = short_repr

    def __post_init__(self) -> None:
        store = partial(object.__setattr__, self)
        store("award_limit", cell_text(self._limit) or None)
        for name, spec in RECIPE_SPECS.items():
            store(name, spec.checked(f"The recipe's {name}", getattr(self, name)))
        store("currency", (self.currency or "").strip().upper() or None)
        for role in self.columns:
            if role not in ROLES:
                raise InputError(f"There is no role '{role}'. The roles are {', '.join(ROLES)}.")
        store("columns", {role: _texts(headers) for role, headers in self.columns.items()})
        for name in _BY_VALUES:
            chosen = {header: _values(own) for header, own in dict(getattr(self, name)).items()}
            _texts(list(chosen))
            store(name, chosen)
        store("ignore", _texts(self.ignore))
        store("sheets", _texts(self.sheets))
        store("corrections", tuple(self.corrections))
        try:
            "a".encode(self.encoding or "ascii")
        except (LookupError, ValueError):
            raise InputError(f"There is no text encoding called '{self.encoding}'.") from None

    @property
    def _limit(self) -> float | None:
        """The `award_limit` as an amount, or as a `Percent` of the supply."""
        text = str(self.award_limit).strip()
        if self.award_limit is None or text == AUTOMATIC:
            return None
        try:
            limit = Percent(text[:-1]) if text.endswith("%") else float(text)
        except ValueError:
            limit = math.nan
        if not (0 < limit <= 100 if isinstance(limit, Percent) else 0 < limit < math.inf):
            raise InputError(
                "The award limit must be an amount above zero, such as 350, or a percentage of "
                f"the supply up to 100, such as 35%, not '{text}'."
            )
        return limit

    def to_dict(self) -> dict[str, Any]:
        """Return the choices that differ from the defaults, in JSON's types."""
        defaults = asdict(Recipe())
        chosen = {name: value for name, value in asdict(self).items() if value != defaults[name]}
        return {_VERSION_KEY: _VERSION, **json.loads(json.dumps(chosen, default=str))}

    def to_json(self) -> str:
        """Write the recipe as text that `from_json`, the command and the wizard can read."""
        return json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> "Recipe":
        """Read a recipe that `to_json` wrote."""
        try:
            values = dict(json.loads(text))
            if values.pop(_VERSION_KEY) > _VERSION:
                raise InputError("The recipe was saved by a newer version of Stopout.")
            if unknown := sorted(set(values) - set(asdict(cls()))):
                raise InputError(f"The recipe has an unknown entry, '{unknown[0]}'.")
            for name in (n for n, spec in RECIPE_SPECS.items() if spec.kind is datetime.date):
                values[name] = RECIPE_SPECS[name].parse(name, values.get(name) or "")
            values["corrections"] = [Correction(**each) for each in values.get("corrections", ())]
            return cls(**values)
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            raise InputError("This is not a Stopout recipe, or it is damaged.") from None


RECIPE_SPECS = specs_of(Recipe)


def overlaid(recipe: Recipe, choices: Mapping[str, Any]) -> Recipe:
    """Lay further choices over a recipe. What it said about other columns still holds."""
    new = replace(recipe, **choices)
    joined: dict[str, Any] = {
        n: {**getattr(recipe, n), **getattr(new, n)} for n in ("columns", *_BY_VALUES)
    }
    return replace(new, ignore=list(dict.fromkeys([*recipe.ignore, *new.ignore])), **joined)


def for_other_auctions(recipe: Recipe) -> Recipe:
    """Return the recipe without the choices that hold for one file only, such as its supply."""
    blank: dict[str, Any] = dict.fromkeys(_ONE_OFF)
    return replace(recipe, sheets=(), corrections=(), **blank)


def _values(given: Any) -> tuple[str, ...]:
    """Spell one value, or several, as `cell_text` would spell their cells."""
    values = given if isinstance(given, list | tuple | set) else [given]
    if not all(isinstance(each, str | int | float | datetime.date | None) for each in values):
        raise InputError("Rows are chosen by text, numbers or dates.")
    return tuple(
        str(each).upper() if isinstance(each, bool) else cell_text(each) for each in values
    )


def _texts(names: str | Sequence[str]) -> tuple[str, ...]:
    names = (names,) if isinstance(names, str) else tuple(names)
    if not all(isinstance(name, str) for name in names):
        raise InputError("Sheets and columns are named by text.")
    return names
