"""The markets that can be simulated. The bundled samples are these, with seed 0."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from core.auction import Format, Quoting
from core.auction.formats import PAY_AS_BID, UNIFORM
from core.errors import InputError
from core.study import Settings
from core.text.reprs import short_repr
from resources import FIRST_SAMPLE

LOT = 1_000_000


class _Group(NamedTuple):
    """Like bidders. In ticks, the first value is normal, and falls by 0.5 to 1.5 times `fall`."""

    name: str
    share: float
    """The group's share of the bidders."""
    lots: int
    mean: float
    deviation: float
    fall: float


class _Tenor(NamedTuple):
    years: int
    coupon: float
    ticks: float
    """The factor on the design's values: a longer bond's price moves further with its yield."""


@dataclass(frozen=True, kw_only=True)
class Design:
    """A market that `simulate` can draw bids from, with its usual sizes."""

    title: str
    description: str
    auctions: int
    bidders: int
    settings: Settings
    """The settings that suit the design's bids."""
    _formats: tuple[Format, ...]
    """The formats that are used in turn, for equal parts of the auctions."""
    _true_prices: Mapping[Format, float] = field(default_factory=dict)
    """What `true_prices` gives, kept because it is slow. A test holds the two together."""
    _groups: tuple[_Group, ...] = (_Group("", 1.0, 20, 12, 10, 24),)
    _cover: float = 2.5
    _quoting: Quoting = Quoting(per=100)  # noqa: RUF009 (it is frozen)
    _tick: Fraction = Fraction(1, 200)
    _quote: float = 98.9
    _days: int = 91
    _coupon: float | None = None
    _withdrawals: tuple[float, ...] = ()
    """The shares of the supply that may be withdrawn, each as likely as another."""
    _topup: float = 0.0
    _lot: int = LOT
    """The size of a lot, in the file's unit of quantity."""
    _tenors: tuple[_Tenor, ...] = ()
    """Bonds that are sold in turn, each in its own market, as in a debt office's file."""

    __repr__ = short_repr


def by_tenor(design: Design) -> list[Design]:
    """A design for each tenor's market, or the design itself if it has only one."""

    def of(tenor: _Tenor) -> Design:
        groups = (
            _Group(*each[:3], *(tenor.ticks * own for own in each[3:])) for each in design._groups
        )
        return replace(design, _tenors=(tenor,), _groups=tuple(groups), _coupon=tenor.coupon)

    return list(map(of, design._tenors)) if design._tenors[1:] else [design]


DESIGNS: Mapping[str, Design] = {
    FIRST_SAMPLE: Design(
        title="A debt office's bonds",
        description="Simulated: 78 pay-as-bid auctions of 2-, 5- and 10-year bonds, with eight "
        "dealers. Start here: the tutorial uses it.",
        auctions=78,
        bidders=8,
        settings=Settings(),
        _formats=(PAY_AS_BID.name,),
        _true_prices={PAY_AS_BID.name: 99.5831, UNIFORM.name: 99.5473},
        _groups=(_Group("", 1.0, 20, 16, 10, 42),),
        _tick=Fraction(1, 100),
        _quote=99.6,
        _lot=25,
        _tenors=(_Tenor(2, 2.5, 1.0), _Tenor(5, 2.75, 2.0), _Tenor(10, 3.0, 3.5)),
    ),
    "pay-as-bid": Design(
        title="Pay-as-bid, many bidders",
        description="Simulated: 30 auctions of bills, each with 30 bidders and up to 6 steps a "
        "bid. The formats are too close to call.",
        auctions=30,
        bidders=30,
        settings=Settings(pool="all", max_steps=6),
        _formats=(PAY_AS_BID.name,),
        _true_prices={PAY_AS_BID.name: 98.9105, UNIFORM.name: 98.9088},
        _groups=(_Group("", 1.0, 20, 20, 24, 50),),
    ),
    "format-change": Design(
        title="Yields, and a change of format",
        description="Simulated: 30 pay-as-bid auctions quoted in yields, then 30 at a uniform "
        "price, with the same 10 bidders.",
        auctions=60,
        bidders=10,
        settings=Settings(pool="all"),
        _formats=(PAY_AS_BID.name, UNIFORM.name),
        _true_prices={PAY_AS_BID.name: 98.4353, UNIFORM.name: 98.4340},
        _quoting=Quoting(quote="yield"),
        _quote=3.2,
        _days=182,
    ),
    "two-groups": Design(
        title="Uniform price, two groups",
        description="Simulated: 40 auctions with 4 dealers and 8 small banks, in which up to a "
        "fifth of the supply is withdrawn.",
        auctions=40,
        bidders=12,
        settings=Settings(pool="all", groups="column", withdrawal="resampled"),
        _formats=(UNIFORM.name,),
        _true_prices={PAY_AS_BID.name: 98.9313, UNIFORM.name: 98.9278},
        _groups=(_Group("Dealer", 1 / 3, 24, 16, 8, 24), _Group("Bank", 2 / 3, 8, 10, 12, 16)),
        _withdrawals=(0, 0, 0.1, 0.2),
    ),
    "top-ups": Design(
        title="Bonds with top-ups",
        description="Simulated: 30 pay-as-bid auctions of five-year bonds. Winners may then buy a "
        "fifth more at the average price.",
        auctions=30,
        bidders=12,
        settings=Settings(pool="all", securities="together"),
        _formats=(PAY_AS_BID.name,),
        _true_prices={PAY_AS_BID.name: 99.4262, UNIFORM.name: 99.4221},
        _tick=Fraction(1, 100),
        _quote=99.4,
        _days=1826,
        _coupon=3.0,
        _topup=0.2,
    ),
}


def design_named(name: str) -> Design:
    if name not in DESIGNS:
        raise InputError(f"There is no design called '{name}'. They are {', '.join(DESIGNS)}.")
    return DESIGNS[name]
