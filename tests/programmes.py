"""A simulated bond programme as an office's workbook, priced without any of Stopout's code."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy.optimize import brentq

from tests.helpers import workbook

DEALERS = "Ash", "Elm", "Fir", "Oak", "Yew", "Box"
AUCTION_HEADERS = (
    *("Auction date", "ISIN", "Tenor", "Coupon (%)", "Maturity date", "Settlement date", "Format"),
    *("Minimum amount offered", "Maximum amount offered", "Amount sold (EUR m)"),
    *("Mid price", "Market close"),
)


@dataclass
class Sale:
    day: date
    isin: str
    tenor: str
    coupon: float
    maturity: date
    frequency: int
    announced: tuple = (0, 0)
    sold: float = 0
    mid: float = 0
    close: float = 0
    bids: tuple = ()
    """Dealer, price and amount."""

    @property
    def settlement(self):
        return self.day + timedelta(days=2)

    def dirty_price(self, percent):
        """ICMA's rule: each payment is discounted over its own number of periods."""
        count, part = self._coupons_left()
        growth, coupon = 1 + percent / 100 / self.frequency, self.coupon / self.frequency
        coupons = sum(coupon / growth ** (part + turn) for turn in range(count))
        return coupons + 100 / growth ** (part + count - 1)

    def price(self, percent):
        accrued = self.coupon / self.frequency * (1 - self._coupons_left()[1])
        return self.dirty_price(percent) - accrued

    def yield_of(self, price):
        return brentq(lambda percent: self.price(percent) - price, -5, 50, xtol=1e-12)

    def fills(self):
        """Dealer, price and the amount won, for each bid."""
        left, found = self.sold, []
        for price in sorted({price for _, price, _ in self.bids}, reverse=True):
            here = [each for each in self.bids if each[1] == price]
            share = min(left / sum(amount for *_, amount in here), 1)
            found += [(name, price, amount * share) for name, _, amount in here if share > 1e-12]
            left -= share * sum(amount for *_, amount in here)
        return found

    @property
    def average(self):
        return sum(price * won for _, price, won in self.fills()) / self.sold

    def won(self, dealer):
        return sum(won for name, _, won in self.fills() if name == dealer)

    def entitlement(self, dealer):
        return round(0.2 * self.won(dealer))

    def taken(self, dealer):
        return self.entitlement(dealer) * (self.close > self.average)

    def _coupons_left(self):
        end = self.maturity.year * 12 + self.maturity.month - 1
        months = range(end, end - 12 * 40, -12 // self.frequency)
        dates = [date(each // 12, each % 12 + 1, self.maturity.day) for each in months]
        count = sum(each > self.settlement for each in dates)
        return count, (dates[count - 1] - self.settlement) / (dates[count - 1] - dates[count])


def programme(counts, seed=0, frequency=1, premium_bp=3.0):
    """`counts` gives the monthly auctions of each tenor, by its years. An issue is sold thrice."""
    random, sales = np.random.default_rng(seed), []
    for years, count in counts.items():
        for turn in range(count):
            day, issue = date(2025 + turn // 12, turn % 12 + 1, 9), turn // 3
            maturity = date(2025 + years + issue // 4, 3 * (issue % 4) + 3, 20)
            isin, coupon = f"XS{years:02}{issue:07}1", 2 + years / 10 + issue / 4
            sale = Sale(day, isin, f"{years}Y", coupon, maturity, frequency)
            market, top = 2.5 + years / 10 + 0.03 * turn, 100 * int(random.integers(9, 12))
            sale.announced, sale.sold = (top - 200, top), top - 100 * (turn % 3)
            sale.mid = round(sale.price(market), 3)
            sale.close = round(sale.price(market + 0.04 * random.standard_normal()), 3)
            sale.bids = [
                (name, round(sale.price(market + (first + step - premium_bp) / 100), 2), size)
                for name, first in zip(DEALERS, random.normal(0, 0.6, len(DEALERS)), strict=True)
                for step, size in enumerate((50 * random.integers(2, 5, 3)).tolist())
            ]
            sales.append(sale)
    return sorted(sales, key=lambda each: each.day)


def sheets_of(sales):
    bids = [["Auction date", "ISIN", "Dealer", "Price", "Amount (EUR m)"]]
    options = [["Auction date", "ISIN", "Dealer", "Entitlement", "Taken up"]]
    auctions = [list(AUCTION_HEADERS)]
    for s in sales:
        bids += [[s.day, s.isin, *each] for each in s.bids]
        options += [[s.day, s.isin, n, s.entitlement(n), s.taken(n)] for n in DEALERS if s.won(n)]
        terms = s.tenor, s.coupon, s.maturity, s.settlement, "Pay-as-bid"
        auctions.append([s.day, s.isin, *terms, *s.announced, s.sold, s.mid, s.close])
    return {"Bids": bids, "Auctions": auctions, "Greenshoe": options}


def without(rows, *headers):
    kept = [place for place, header in enumerate(rows[0]) if header not in headers]
    return [[row[place] for place in kept] for row in rows]


def workbook_of(sales):
    return workbook(sheets_of(sales), "bonds.xlsx")
