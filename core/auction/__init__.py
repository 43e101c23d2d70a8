"""Bids, quotes and clearing."""

from core.auction._auction import Auction
from core.auction._bonds import Bond
from core.auction._book import BidBook, BidLine, make_book
from core.auction._clearing import Clearing, clear
from core.auction._edits import Edits
from core.auction._facts import FORMATS, BidderFacts, Format, Terms
from core.auction._quotes import QUOTES, SIDES, PriceScale, Quote, Quoting, Side

__all__ = [
    "FORMATS",
    "QUOTES",
    "SIDES",
    "Auction",
    "BidBook",
    "BidLine",
    "BidderFacts",
    "Bond",
    "Clearing",
    "Edits",
    "Format",
    "PriceScale",
    "Quote",
    "Quoting",
    "Side",
    "Terms",
    "clear",
    "make_book",
]
