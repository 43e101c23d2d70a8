"""The quantities that columns of tables and axes of plots hold, and those that many share."""

from dataclasses import KW_ONLY, dataclass, replace

from core.numerics.confidence import USUAL, all_tails, in_percent, percentile_name, tails
from core.results import units
from core.results.units import Unit
from core.results.verdict import VERDICT_NAMES


@dataclass(frozen=True)
class Quantity:
    """What one column holds. Scripts rely on its `name`, and readers see its `label`."""

    name: str
    label: str
    unit: Unit = units.NUMBER
    help: str = ""
    _: KW_ONLY
    qualifier: str = ""
    """What sets the quantity apart from others with its label, such as "low"."""
    label_in_procurement: str = ""
    label_as_yield: str = ""
    """The label in a book of yields, for a price that is shown there as a yield or in bp."""
    range_name: str | None = None
    """Quantities of one label and range name are shown as one range; empty for a plain one."""
    is_signed: bool = False
    """Whether readers see a plus sign."""
    is_shown: bool = True
    """Whether readers see the column, or only scripts."""
    is_optional: bool = False
    """Whether a table leaves the column out when its rows lack it."""
    percentile_of: "Quantity | None" = None

    @property
    def title(self) -> str:
        return f"{self.label}, {self.qualifier}" if self.qualifier else self.label

    def percentile(self, share: float) -> "Quantity":
        """Return the quantity for one percentile of this one's sampling error."""
        end, level = "lower" if share < 0.5 else "upper", in_percent(abs(2 * share - 1))
        return replace(
            self,
            name=percentile_name(self.name, share),
            qualifier=f"{self.qualifier}, {in_percent(share)}".removeprefix(", "),
            help=f"The {end} end of its {level} interval.",
            percentile_of=self,
            range_name=f"{level} range",
        )

    def with_interval(self, confidence: float = USUAL) -> "tuple[Quantity, ...]":
        """Return this quantity, the ends of its 90% interval, and any at another level."""
        return self, *map(self.percentile, all_tails(confidence))

    def limits(self, confidence: float) -> "tuple[Quantity, Quantity]":
        """Return the two ends of its interval at this level alone."""
        lower, upper = map(self.percentile, tails(confidence))
        return lower, upper

    def at(self, end: str) -> "Quantity":
        """Return the quantity for one end of its range, such as "low"."""
        return replace(self, name=f"{self.name}_{end}", qualifier=end, range_name="")

    def ends(self) -> "tuple[Quantity, Quantity]":
        return self.at("low"), self.at("high")


def with_ends(quantity: Quantity) -> tuple[Quantity, ...]:
    return quantity, *quantity.ends()


AUCTION = Quantity("auction", "Auction", units.AUCTION_NAME)
BIDDER = Quantity("bidder", "Bidder", units.BIDDER_NAME)
GROUP = Quantity("group", "Group", units.GROUP_NAME)
FORMAT = Quantity("format", "Format", units.TEXT)
SECURITY = Quantity("security", "Security", units.TEXT)
TENOR = Quantity("tenor", "Tenor", units.TEXT)
DATE = Quantity("date", "Date", units.TEXT)
NOTE = Quantity("note", "Note", units.TEXT)
VERDICT = Quantity("verdict", "Verdict", units.text(VERDICT_NAMES))
AUCTION_COUNT = Quantity("auctions", "Auctions", units.COUNT)
BID_COUNT = Quantity("bids", "Bids", units.COUNT)
SUPPLY = Quantity("supply", "Supply", units.QUANTITY, "The amount on offer.")
SOLD = Quantity("sold", "Sold", units.QUANTITY, "The amount awarded.")
STOP_OUT = Quantity(
    "stop_out", "Stop-out", units.PRICE, "The last bid accepted.", label_as_yield="Stop-out"
)
AVERAGE_PRICE = Quantity(
    "average_price",
    "Average price",
    units.FINE_PRICE,
    "What winners pay on average.",
    label_as_yield="Average yield",
)
REVENUE = Quantity(
    "revenue",
    "Revenue",
    units.MONEY,
    "What all winners pay, or in a procurement are paid.",
    label_in_procurement="Cost",
)
RESTS_ON_CAP = Quantity(
    "rests_on_cap",
    "Rests on the cap",
    units.TEXT,
    "The columns in this row whose estimate moves with the value cap.",
    is_shown=False,
)
INTERVAL_RESTS_ON_CAP = replace(
    RESTS_ON_CAP,
    name="interval_rests_on_cap",
    label="Interval rests on the cap",
    help="The columns in this row whose interval moves with the value cap.",
)
IS_CAPPED = replace(
    RESTS_ON_CAP, unit=units.YES_OR_NO, help="Whether this row moves with the value cap."
)
