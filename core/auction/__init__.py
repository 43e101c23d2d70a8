"""Bids, quotes and clearing."""

from core.auction._auction import FORMATS, Auction, Format
from core.auction._book import BidBook, BidLine, Terms, make_book
from core.auction._clearing import Clearing, clear
from core.auction._quotes import QUOTES, SIDES, PriceScale, Quote, Quoting, Side

__all__ = [
    "FORMATS",
    "QUOTES",
    "SIDES",
    "Auction",
    "BidBook",
    "BidLine",
    "Clearing",
    "Format",
    "PriceScale",
    "Quote",
    "Quoting",
    "Side",
    "Terms",
    "clear",
    "make_book",
]
