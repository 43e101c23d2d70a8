"""Prices, quantities and money as people read them, in a book's own units and currency."""

import re

from core.auction._auction import Auction
from core.auction.book import BidBook
from core.auction.quotes import Quoting
from core.text.numbers import LARGE_UNITS, fixed, quantity_text, short_amount
from core.text.words import counted, listed


def exclusions(book: BidBook) -> str:
    """Say what was left out of the book, as "2 auctions and 1 bidder"; empty if nothing was."""
    nouns = ("auction", "bidder", "line")
    return listed([counted(n, noun) for n, noun in zip(book.excluded, nouns, strict=True) if n])


def quote_decimals(auction: Auction) -> int:
    return min(auction.scale.decimals, 6)


def price_decimals(auction: Auction) -> int:
    return 4 if auction.scale.quoting.needs_days else quote_decimals(auction)


def money_text(value: float, quoting: Quoting, *, signed: bool = False) -> str:
    """Write money that is in the file's units, as "EUR 2.84m"."""
    factor, currency = money_unit(quoting)
    whole = round(value * factor, 2 if currency else 9) + 0.0
    return f"{currency} {short_amount(whole, signed=signed)}".strip()


def money_unit(quoting: Quoting) -> tuple[float, str]:
    """The factor from money in the file's units to whole ones, and their currency if known."""
    # A rate times an amount is no money until the time of the loan is known.
    return (1.0, "") if quoting.quote == "rate" else (quoting.unit or 1.0, quoting.currency or "")


def quantity_unit(quoting: Quoting) -> str:
    """Name the unit of the file's quantities, such as "EUR m"."""
    sizes, unit = {1.0: "", 1e3: "thousands", **dict(LARGE_UNITS)}, quoting.unit or 1.0
    size = sizes.get(unit, f"× {quantity_text(unit)}")
    return f"{_quantity_currency(quoting)} {size}".strip()


def _quantity_currency(quoting: Quoting) -> str:
    """Only a face value or a loan is counted in the currency of the prices."""
    is_money = quoting.quote != "price" or quoting.per is not None
    return (is_money and quoting.currency) or ""


def quantity_in_full(quantity: float, quoting: Quoting) -> str:
    """Write a quantity to three digits, as "EUR 310m", or in full if it has no currency."""
    if not _quantity_currency(quoting):
        return quantity_text(quantity * (quoting.unit or 1.0))
    text = short_amount(quantity * (quoting.unit or 1.0))
    return f"{quoting.currency} {re.sub(r'[.]0+(?=[a-z]*$)', '', text)}"


def quantity_exactly(quantity: float, quoting: Quoting) -> str:
    """Write an amount that is decided on, and so may lose no digit, as "EUR 3,125m"."""
    letters = dict(LARGE_UNITS).get(quoting.unit or 1)
    text = quantity_text(quantity * (1 if letters else quoting.unit or 1))
    if letters and 1 <= quantity != round(quantity, 2):
        text = fixed(quantity, 6).rstrip("0").removesuffix(".")
    return f"{_quantity_currency(quoting)} {text}{letters or ''}".strip()
