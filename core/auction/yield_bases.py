"""The rules by which a yield becomes a price. `Bond` and `PriceScale` hold their formulas."""

SIMPLE, ZERO, COUPON, MONEY_MARKET = "simple", "zero", "coupon", "money_market"
YIELD_BASES = {
    SIMPLE: "Simple (bills, Japanese bonds)",
    ZERO: "Zero-coupon",
    COUPON: "Coupon-bond",
    MONEY_MARKET: "Coupon-bond, but money-market in the last period",
}
