"""Simulated bid books of the size of the Turkish one in Hortaçsu and McAdams (2010)."""

import numpy as np

from core.auction import BidLine, Quoting, Terms, make_book

SUPPLY, STEPS, LEVELS, TICK, COVER = 1_000_003, 7, 150, 0.005, 2.5
SETTINGS = {"pool": "all", "method": "bounds", "bootstrap": 200, "ex_ante_draws": 0}


def reference_book(auctions=27, bidders=69):
    """Bidders' sizes are lognormal, and the supply is prime, so that no coarse lattice fits.

    A covariate that changes no bid gives each auction weights of its own under `pool=kernel`.
    """
    terms = {
        str(place): Terms(format="discriminatory", supply=SUPPLY, covariates={"noise": noise})
        for place, noise in enumerate(np.random.default_rng(1).normal(size=auctions).tolist())
    }
    return make_book(reference_lines(auctions, bidders), terms, Quoting(per=100))


def reference_lines(auctions, bidders):
    random = np.random.default_rng(0)
    prices = [round(99 + TICK * level, 3) for level in range(LEVELS)]
    names = [f"B{bidder}" for bidder in range(bidders)]
    for auction in map(str, range(auctions)):
        sizes = random.lognormal(-0.32, 0.8, (bidders, 1)) * COVER * SUPPLY / bidders
        lots = np.ceil(sizes * random.dirichlet(np.full(STEPS, 3), bidders))
        depths = random.integers(1, 14, (bidders, STEPS)).cumsum(axis=1)
        depths -= depths[:, :1]
        tops = np.clip(np.rint(random.normal(96, 22, (bidders, 1))), depths[:, -1:], LEVELS - 1)
        levels = (tops - depths).astype(int)
        for name, own, amounts in zip(names, levels.tolist(), lots.tolist(), strict=True):
            for level, amount in zip(own, amounts, strict=True):
                yield BidLine(auction, name, prices[level], amount)
