"""A bidder's plot on Matplotlib axes of the user's own."""

from matplotlib.axes import Axes

from core.drawing.axis import PriceAxis
from core.drawing.bidder import bidder_scene
from core.drawing.bidder_layers import printed_layers
from core.drawing.curves import bid_curve
from core.drawing.framing import decisive_prices
from core.drawing.paper import key_mark, paint
from core.drawing.scene import keyed
from core.errors import InputError
from core.results.auction import AuctionResult


def plot_bidder(result: AuctionResult, name: str, axes: Axes | None, as_yield: bool | None) -> Axes:
    auction = result.auction
    if name not in auction.bidders:
        raise InputError(f"There is no bidder called '{name}' in auction {auction.name}.")
    bidder, is_in_yields = auction.bidders.index(name), auction.scale.is_read_in_yield
    axis = PriceAxis(auction, as_yield=is_in_yields if as_yield is None else as_yield)
    if as_yield and not axis.has_yield:
        raise InputError(f"as_yield needs a yield, and auction {auction.name} has none.")
    if axes is None:
        from matplotlib import pyplot  # only here, since it chooses a backend

        _, axes = pyplot.subplots(figsize=(7.5, 4.2), layout="constrained")
    frame = decisive_prices(result, bidder), 1.02 * bid_curve(auction, bidder).edges[-1] or 1
    layers = printed_layers(result, bidder, axis)
    paint(axes, scene := bidder_scene(result, bidder, axis, frame, layers))
    axes.set_title(f"Bidder {name}, auction {auction.name}", parse_math=False, usetex=False)
    key = keyed(scene.shapes)
    axes.legend(
        list(map(key_mark, key)),
        [shape.label for shape in key],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize="small",
    )
    return axes
