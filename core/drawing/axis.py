"""The axis of prices or yields."""

import numpy as np
from numpy.typing import ArrayLike

from core.auction import Auction
from core.auction.spelling import price_decimals, quantity_unit
from core.numerics.arrays import Floats
from core.text.numbers import fixed, titled


class PriceAxis:
    """Shows prices as they are, or as the yields that go with them."""

    def __init__(self, auction: Auction, *, as_yield: bool = False) -> None:
        self._scale = auction.scale
        quoting = self._scale.quoting
        known = np.isfinite(self._scale.rate(self._scale.price(auction.level[:1])))
        self.has_yield = quoting.quote != "rate" and bool(known.any())
        self.as_yield = as_yield and self.has_yield
        self.is_of_rates = self.as_yield or quoting.quote == "rate"
        self.decimals = price_decimals(auction)
        if self.as_yield:
            self.decimals = min(max(self._scale.decimals, 2), 4) if quoting.needs_days else 3
        self.quantity_title = titled("Quantity", quantity_unit(quoting))
        self.yield_name = "Discount rate" if quoting.quote == "discount" else "Yield"
        per = f" per {quoting.price_unit:g}" if quoting.price_unit != 1 else ""
        self.title = "Rate (%)" if quoting.quote == "rate" else f"Price{per}"
        if self.as_yield:
            self.title = f"{self.yield_name} (%)"

    def __call__(self, prices: ArrayLike) -> Floats:
        return self._scale.rate(prices) if self.as_yield else np.asarray(prices, dtype=np.float64)

    def of(self, price: float) -> float:
        return float(self(price))

    def span(self, prices: tuple[float, float]) -> tuple[float, float]:
        """A plot's range for these prices. It falls in yields, so that demand still slopes down."""
        return self.of(prices[0]), self.of(prices[1])

    def text(self, height: float) -> str:
        """A height on this axis, as "3.352%"."""
        return fixed(height, self.decimals) + "%" * self.is_of_rates
