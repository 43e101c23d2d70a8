"""The forecast's statistical constants, each with its reason.

The values that each assumption may take are in `assumptions`. Numbers in brackets are those of the
equations in docs/methods/forecast-model.md.
"""

import numpy as np

# ── What a market needs ──

FEWEST_AUCTIONS = 8
"""With fewer auctions, redrawing them says little about sampling error."""
FEWEST_BIDS = 48
"""The law of values has 14 parameters, and needs a few bids for each."""
FEWEST_BIDDERS = 3
"""Two bidders have many equilibria, far apart."""
THIN_ATTENDANCE = 0.25
"""An auction with less than this share of the usual attendance is another kind of event."""
FEWEST_IN_BACKTEST = 4
"""With fewer auctions of each format, the spread's own noise cannot be judged."""
TRIAL_POWER = 0.8
"""The chance that a trial shows a true difference, as is usual in planning experiments."""

# ── Like bidders and like auctions ──

MOST_GROUPS, MOST_SIZE_CLASSES, MOST_SITUATIONS = 5, 3, 3
"""Each further one adds to the solver's work, and leaves fewer bids for each law of values."""
FEWEST_IN_CLASS = 24
"""A class by size needs so many bids. A named group needs a third, as the user vouches for it."""
CLASS_RATIO = 1.6
"""Bidders whose usual bids differ by less have about the same market power."""
LEAST_EXPLAINED = 0.3
"""Who a bidder is must explain this share of how sizes differ, or classes would be noise."""
WHOLE_LOTS = 0.95
"""Bids are followed lot by lot if this share of their steps are whole lots."""
FORESEEN_COVER = 0.07
"""A smaller deviation in the logarithm of foreseen cover hardly moves the stop-out."""
FORESEEN_F = 12.0
"""The F statistic of what foretells the cover. Chance passes it once in a thousand books."""
RECENT_AUCTIONS = 4
"""Bidders judge attendance by so many earlier auctions: a month of weekly ones."""

# ── What bidders know ──

COMPETING = 1.5
"""A bid's place (6) counts this many times its fair share of the supply: the units that could
win, and not those that are bid low as a long shot."""
SMOOTHINGS = 0.1, 0.3, 0.6, 1.0
"""Weights on the latest auction in foretelling the next (7), from a slow mean to a random walk."""
OUTLYING = 4.0
"""Places and surprises beyond so many robust deviations count as that far, so that one policy shock
does not set the uncertainty of every week.
"""
SURPRISE_ERRORS = 3.0
"""Levels must vary by so many standard errors more than sampling noise, or there is one state."""
TASTE_IN_BIDS = 0.5
"""Where winners pay their bids, a bid follows its maker's taste by about this much, as in a
first-price auction, and the level that it expects in full. So views explain more of how such bids
differ than of how values do (17)."""
STATES = np.linspace(-2.25, 2.25, 7)
SIGNAL_EDGES = np.linspace(-1.8, 1.8, 7)
"""These are in deviations of the level (9) and of the signal (10). With 11 states and 16 signals,
simulated markets were forecast no better, in twice the time.
"""
BANDWIDTH = 1.6
"""This times auctions^(−1/5) is how far from its own level an auction stands for a state (9), in
deviations of the level. Narrower is noisy, and wider loses the bids' shapes.
"""
MOST_SURPRISE = 2.0
"""T counts as at most so many times D (8). Beyond that a bidder's own signal tells it nearly all
that it knows, and more would only spread the solver's prices too thin."""
VALUE_SLOPES = 1.0, 2.5
"""The limits of how far values move for a tick of the stop-out (11). Bids follow values only in
part, and a fit that gives more has failed."""

# ── The law of values (12), in deviations of the bids' prices ──

VALUE_LEVELS, VALUE_FALLS, MOST_URGENCY = (-4.0, 5.5), (0.04, 10.0), 3.0
"""The candidates' ranges. They reach further up than down, since bids lie below values."""
URGENT_PART = 0.2
"""Urgency fades by e over this share of the largest bid."""
LEAST_VARIANCES = np.array([3e-5, 3e-4, 1e-3, 3e-3])
"""The least variances of the level, slope, urgency and capacity. They keep the law from closing in
on a few candidates, the more so for traits of which bids say little.
"""
STRAY_CHANCE, STRAY_SOFTNESS = 1e-9, 100
"""A bid that no candidate would choose goes, this rarely and this much more softly, to those that
lose least by it."""
TRUTHFUL_TREMBLE = 0.01
"""Under a uniform price, steps far from the stop-out are near their values. This chance of an
arbitrary stop-out lets them count."""
BAND_SOFTNESS = 2e-3
"""The softness (13) for the band around a bidder's own values. The forecast's sharper choice suits
the law, but would hold those values only half the time.
"""
CANDIDATES, SCORED_BIDS, TYPES = 4096, 400, 128
"""A situation's kinds of bid share these out. Twice as many bids or types change the effect by less
than its sampling error.
"""

# ── The cost of a step ──

LIVE_STEP = 0.02
"""A step that wins less than this share of what it asks for says nothing of what steps cost."""
STEPS_ALLOWED = 1.02
"""Best responses have this many times the bids' steps by chance, with no cost at all."""
STEP_COSTS = np.geomspace(1e-5, 3e-2, 8)
"""Costs to try, in price deviations on each unit of the largest bid. The last leaves one step."""
FELT_STEP_COST = 2e-4
"""A smaller cost changes no price, so other accounts of few steps are not tried."""
SHORT_SHARE = 0.7
"""Where bids stop short, capacities are like the sizes of all but this share of smaller bids."""

# ── Weighing the readings; a misfit (16) is in supplies ──

USUAL_ERRORS, OWN_MISFIT, OWN_MISFIT_WITH_STATES, MOST_USUAL_MISFIT = 2.0, 0.06, 0.09, 0.11
"""The true model's misfit is about so many standard errors of the book's mean demand, joined with
what the grids and the few types add. Unlike auctions make those errors large, which excuses only
so much."""
NEAR, POOR = 1.35, 1.8
"""A fit is near up to the first multiple of the true model's misfit, and poor from the second."""
GOOD_MISS, POOR_MISS = (2.0, 0.1), (4.0, 0.25)
"""Misses in price, as the larger of so many standard errors of the book's price and so many widths
of its bids."""
LEAST_MISFIT = 0.05
"""Below about this, misfits differ by the luck of the grid, so it is joined to each in (17)."""
FEAR_ODDS = 0.1
"""The prior odds of fear of the supply (17). Fear must about halve the misfit to count as much."""
REJECTED = 1.25
"""A reading is rejected (18) if it adds to the best misfit so many times the true model's."""
HOPELESS_GAP, HOPELESS_RATIO = 0.3, 3.0
"""A reading is not solved if its best responses miss the bids by more than the first, and by so
many times the least miss. It would be rejected, and such games are the slowest to solve."""
MISFIT_ERROR = 0.3
"""The effect's error (19) for each tick of misfit, as a deviation. In simulated markets, with the
true reading, errors were about that much larger than redrawing showed."""
REPLICATES, FEWEST_REPLICATES = 16, 5
"""The number of redrawn books for one kind of bid, and the least. Student's law allows for few."""
POLICY_REPLICATES = 8
"""A policy is solved in at most so many redrawn books, since each costs it two solves."""
