"""A simulated bid book, as the sheets of a workbook."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from itertools import product

import numpy as np

from core.auction import BidLine, Format, PriceScale, Terms, clear, make_book
from core.auction.formats import format_named
from core.diagnostics.topup import allocate
from core.progress import Monitor
from core.settings.options import Spec
from core.simulation._designs import Design, by_tenor, design_named
from core.simulation._market import Bid, SimulatedMarket
from core.study import Settings
from core.study.settings import SPECS

_Row = dict[str, object]
_FIRST_DAY = date(2024, 1, 8)
_DRIFT_TICKS, _DAYS_DRIFT_TICKS = 4, 1.5
_TREES = "Alder", "Birch", "Cedar", "Hazel", "Juniper", "Larch", "Maple", "Rowan", "Willow"
_FIRMS = "Bank", "Securities", "Markets"
SIZES = {
    "auctions": Spec("Auctions", "by default the design's", int, least=1, most=1000),
    "bidders": Spec("Bidders", "by default the design's", int, least=4, most=100),
    "seed": Spec("Seed", "for drawing the bids", int, least=0, most=2**63),
}


def simulate(
    design: str,
    *,
    auctions: int | None = None,
    bidders: int | None = None,
    seed: int = 0,
    monitor: Monitor | None = None,
) -> dict[str, list[_Row]]:
    """Simulate one of the `DESIGNS`, as tables by sheet that import with no options."""
    own, monitor = design_named(design), monitor or Monitor()
    auctions = _checked("auctions", own.auctions if auctions is None else auctions)
    bidders = _checked("bidders", own.bidders if bidders is None else bidders)
    random, markets = np.random.default_rng(_checked("seed", seed)), {}
    tenors = by_tenor(own)
    for done, (format, turn) in enumerate(asked := list(product(own._formats, range(len(tenors))))):
        monitor.report("Solving", done, len(asked))
        markets[format, turn] = SimulatedMarket(tenors[turn], bidders, format, monitor)
    sheets: dict[str, list[_Row]] = defaultdict(list)
    shift = 0.0
    for place in range(auctions):
        monitor.report("Drawing bids", place, auctions)
        format = own._formats[place * len(own._formats) // auctions]
        shift = 0.9 * shift + random.normal(0, _DRIFT_TICKS)
        turn = place % len(tenors)
        kind = _OfficeAuction if own._tenors else _SimulatedAuction
        kind(tenors[turn], markets[format, turn], format, place, shift, random).write(sheets)
    regret = max(market.regret for market in markets.values())
    command = f"stopout simulate {design} --auctions {auctions} --bidders {bidders} --seed {seed}"
    sheets["Notes"] = [{"About these simulated data": n} for n in _notes(own, command, regret)]
    return dict(sheets)


def settings_options(settings: Settings) -> str:
    values = {name: getattr(settings, name) for name in SPECS}
    return " ".join(f"--set {n}={v}" for n, v in values.items() if v != getattr(Settings, n))


def _checked(name: str, value: int) -> int:
    return int(SIZES[name].checked(f"The argument {name}", value))


def _notes(design: Design, command: str, regret: float) -> list[str]:
    topups = ["Bidders did not foresee the top-up, and ask for what is worth its price."]
    options = settings_options(design.settings)
    return [
        "These data are simulated. No bidder or auction in them is real.",
        f"They were made by: {command}",
        f"Bids are drawn from a computed equilibrium, whose regret is {regret:.2%} of surplus.",
        "A bidder's true value at quantity q is its true value less q times its true slope.",
        *(topups if design._topup else []),
        *([f"These settings suit the bids: {options}"] if options else []),
    ]


class _SimulatedAuction:
    """One drawn auction. All moves with its reference, so that auctions share an equilibrium."""

    quantity = "Quantity"

    def __init__(
        self,
        design: Design,
        market: SimulatedMarket,
        format: Format,
        place: int,
        shift: float,
        random: np.random.Generator,
    ) -> None:
        self._design, self._market, self._format = design, market, format
        self._name, self._day = f"A{place + 1:02}", _FIRST_DAY + timedelta(weeks=place)
        self._scale: PriceScale = replace(market.scale, origin=market.scale.origin + round(shift))
        self._lot = design._lot
        self._withdrawn = self._lot * int(random.choice(market.withdrawals or [0]))
        self._groups = {
            self._bidder(n, stratum): stratum for n, stratum in enumerate(market.strata)
        }
        drawn = {name: market.draw(stratum, random) for name, stratum in self._groups.items()}
        self._bids: Mapping[str, Bid] = {name: bid for name, bid in drawn.items() if bid}

    def write(self, sheets: dict[str, list[_Row]]) -> None:
        design, scale = self._design, self._scale
        quote = "Yield" if design._quoting.needs_days else "Price (per 100)"
        lines = []
        for name, bid in self._bids.items():
            steps = zip(scale.quote(bid.levels).tolist(), bid.lots.tolist(), strict=True)
            lines += [BidLine(self._name, name, quoted, self._lot * lots) for quoted, lots in steps]
        sheets["Bids"] += [
            dict(zip(("Auction", "Bidder", quote, self.quantity), line, strict=True))
            for line in lines
        ]
        sheets["Auctions"].append(self._terms())
        topups = self._topups(lines) if design._topup and lines else {}
        for name in self._bids:
            group = design._groups[self._groups[name]].name
            value, slope = self._truth(name)
            sheets["Bidders"].append(
                {"Auction": self._name, "Bidder": name}
                | ({"Bidder group": group} if group else {})
                | topups.get(name, {})
                | {"True value": value, "True slope": slope}
            )

    def _bidder(self, place: int, stratum: int) -> str:
        return f"{(self._design._groups[stratum].name or 'B')[0]}{place + 1:02}"

    def _terms(self) -> _Row:
        design, market = self._design, self._market
        row: _Row = {
            "Auction": self._name,
            "Auction date": self._day,
            "Format": format_named(self._format).label.lower(),
            "Supply": self._lot * market.supply,
            **({"Withdrawn supply": self._withdrawn} if market.withdrawals else {}),
            "Reference": float(self._scale.quote(0)),
            "Reserve": float(self._scale.quote(market.floor)),
        }
        if design._coupon is None:
            return row | {"Days to maturity": design._days}
        maturity = _FIRST_DAY + timedelta(days=design._days)
        maturity = maturity.replace(year=maturity.year + self._day.year - _FIRST_DAY.year)
        bond = {"Maturity date": maturity, "Coupon": design._coupon, "Coupons a year": 1}
        return row | {"Settlement date": self._day + timedelta(days=2)} | bond

    def _truth(self, name: str) -> tuple[float, float]:
        bid, tick = self._bids[name], self._scale.tick_size(0)
        value = float(self._scale.price(0)) + tick * bid.first_value
        return round(value, 6), float(f"{tick * bid.fall / self._lot:.6g}")

    def _topups(self, lines: list[BidLine]) -> dict[str, _Row]:
        terms = Terms(format=self._format, supply=self._lot * self._market.supply)
        auction = make_book(lines, terms, self._design._quoting).auctions[0]
        clearing = clear(auction)
        value, slope = np.transpose([self._truth(name) for name in auction.bidders])
        most = [
            self._lot * self._design._groups[self._groups[name]].lots for name in auction.bidders
        ]
        wanted = np.minimum((value - clearing.average_price) / slope, most) - clearing.awards
        requests = np.maximum(wanted, 0) // 1000 * 1000 * (clearing.awards > 0)
        awards = allocate(clearing.awards, requests, self._design._topup * clearing.sold)
        return {
            name: {"Top-up bid": request, "Top-up award": round(award)}
            for name, request, award in zip(
                auction.bidders, requests.tolist(), awards.tolist(), strict=True
            )
        }


class _OfficeAuction(_SimulatedAuction):
    """An auction with named dealers and bonds, in millions of euros, and with market prices."""

    quantity = "Amount (EUR m)"

    def __init__(
        self,
        design: Design,
        market: SimulatedMarket,
        format: Format,
        place: int,
        shift: float,
        random: np.random.Generator,
    ) -> None:
        [self._tenor] = design._tenors
        super().__init__(design, market, format, place, 2 * self._tenor.ticks * shift, random)
        self._days_move = round(random.normal(0, _DAYS_DRIFT_TICKS * self._tenor.ticks))

    def _bidder(self, place: int, stratum: int) -> str:
        turn, tree = divmod(place, len(_TREES))
        return f"{_TREES[tree]} {_FIRMS[place % len(_FIRMS)]}" + f" {turn + 1}" * bool(turn)

    def _terms(self) -> _Row:
        """A new bond comes each half year. Auctions clear about the market's price."""
        (years, coupon, _), market, day = self._tenor, self._market, self._day
        maturity = date(day.year + years, 4 if day.month <= 6 else 10, 15)
        return {
            "Auction": self._name,
            "Auction date": day,
            "Settlement date": day + timedelta(days=2),
            "Tenor": f"{years}-year",
            "Security": f"{coupon:.2f}% {maturity:%m/%Y}",
            "Maturity date": maturity,
            "Coupon": coupon,
            "Coupons a year": 1,
            "Format": format_named(self._format).label.lower(),
            "Supply (EUR m)": self._lot * market.supply,
            "Reference": float(self._scale.quote(market.usual_level)),
            "Closing price": float(self._scale.quote(market.usual_level + self._days_move)),
            "Reserve": float(self._scale.quote(market.floor)),
        }
