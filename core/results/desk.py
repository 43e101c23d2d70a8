"""What a study's estimates add to the record of its auctions and dealers."""

from collections.abc import Iterable

import numpy as np

from core.desk.causes import Causes, causes_of
from core.desk.record import Record
from core.desk.scorecard import Shading
from core.numerics.arrays import Floats, Ints
from core.results.auction import AuctionResult
from core.results.benchmarks import TRUTHFUL_PRICE
from core.results.estimate import ENDS
from core.results.incidence import EXPECTED_AWARD, SHADING


def estimated_causes(record: Record, peers: Ints, results: Iterable[AuctionResult]) -> Causes:
    """Split each auction's shortfall into values and shading. `results` may lack any auction."""
    found = {each.auction.name: each for each in results}
    ends = np.array([_marginal_shading(found.get(each.name)) for each in record.auctions])
    return causes_of(record, peers, ends[:, 0], ends[:, 1])


def estimated_shading(record: Record, results: Iterable[AuctionResult]) -> Shading:
    """Gather each dealer's shading in each auction, with its expected award as the weight."""
    found = {each.auction.name: each.bidders for each in results}
    dealers, parts = set(record.dealers), []
    for auction in record.auctions:
        own = np.full((3, len(auction.bidders)), np.nan)
        if bidders := found.get(auction.name):
            own[:] = [bidders.columns[each.name] for each in (*SHADING.values(), EXPECTED_AWARD)]
        parts.append(own[:, [name in dealers for name in auction.bidders]])
    return Shading(*np.hstack(parts))


def _marginal_shading(result: AuctionResult | None) -> Floats:
    """Return the signed truthful price less the stop-out: its band, then with sampling error."""
    if not (result and result.clearing and (comparison := result.comparison)):
        return np.full((2, 2), np.nan)
    stem, capped = TRUTHFUL_PRICE.stem, comparison.rests_on_cap
    is_open = [TRUTHFUL_PRICE.name(e) in capped or not comparison.is_from_like_pools for e in ENDS]
    outer = np.where(is_open, [-np.inf, np.inf], comparison.interval(stem))
    gaps = np.array([comparison.estimates(stem), outer]) - result.clearing.stop_out
    return np.sort(gaps * result.auction.scale.quoting.sign)
