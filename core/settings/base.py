"""Each setting's default, limits and help.

The code that a setting is for reads it from here. `core.study.Settings` adds the method, whose
choices come from the estimators.
"""

from dataclasses import dataclass

from core.numerics.confidence import USUAL
from core.settings.options import option

MOST_DELTA = 10**12


@dataclass(frozen=True, kw_only=True)
class BaseSettings:
    """Holds every setting of a study but the method."""

    pool: str = option(
        "auto",
        "Rivals drawn from",
        "Whose bids stand for the rivals a bidder expected. A pool of auctions that are not alike "
        "gives no verdict.",
        choices={
            "auto": "Auctions that test as alike",
            "own": "The same auction",
            "window": "Neighbouring auctions",
            "all": "All auctions",
            "kernel": "Similar auctions",
        },
    )
    window: int = option(
        4,
        "Auctions in a window",
        "How many consecutive auctions are pooled.",
        kind=int,
        least=1,
        most=10**6,
    )
    covariates: str | None = option(
        None,
        "Similar in",
        "Covariates, separated by commas: imported ones, or supply, days, date and reference; "
        "automatic is supply and all imported ones. The number of bidders counts if it is known.",
    )
    groups: str = option(
        "auto",
        "Bidder groups",
        "Classes of bidders who differ, such as those named in the file or under Edit; rivals are "
        "drawn from each class in its own numbers. Automatic takes the named ones, in a pool "
        "of several auctions that has enough bids of each.",
        choices={
            "auto": "Automatic",
            "none": "All alike",
            "column": "As named",
            "size": "By size",
            "participation": "By participation",
        },
    )
    uncertainty: str = option(
        "bootstrap",
        "Sampling error",
        "Measure it by redrawing the pool's bids, or by leaving out one at a time.",
        choices={"bootstrap": "Bootstrap", "jackknife": "Jackknife"},
    )
    bootstrap: int = option(
        200,
        "Bootstrap replicates",
        "How often the bids are redrawn to measure sampling error; 0 gives no intervals.",
        kind=int,
        least=0,
        most=100_000,
    )
    confidence: float = option(
        USUAL,
        "Confidence level",
        "How often a range should hold the true figure; verdicts are made at this level.",
        kind=float,
        least=0.5,
        most=0.999,
        advanced=True,
    )
    delta: int | None = option(
        None,
        "Price deviation (ticks)",
        "The move in price that each bid is tested against; automatic is half the standard "
        "deviation of the stop-out.",
        kind=int,
        least=1,
        most=MOST_DELTA,
    )
    quantity_step: float | None = option(
        None,
        "Quantity deviation",
        "The move in quantity that each step is tested against, in the file's units; automatic "
        "is 1% of the supply, rounded up to whole lots.",
        kind=float,
        positive=True,
    )
    slack: float = option(
        0.01,
        "Slack",
        "What a deviation may seem to gain through sampling error, for each unit that it moves, "
        "in standard deviations of the stop-out.",
        kind=float,
        least=0,
        most=100,
    )
    max_steps: int | None = option(
        None,
        "Most steps in a bid",
        "The limit that the auction's rules set, for the forecast, equilibria, best responses and "
        "the revealed method; automatic is no limit.",
        kind=int,
        least=1,
        most=1000,
        advanced=True,
    )
    knows_level: str | None = option(
        None,
        "Bidders know the price level",
        "For the forecast: whether they know more of where an auction will clear than its "
        "reference and the earlier auctions show. Automatic spans what the bids allow.",
        choices={"yes": "Yes", "no": "No: each has its own view"},
    )
    common_value: float | None = option(
        None,
        "Strength of the winner's curse",
        "For the forecast: the share of the market's level that is a value common to all bidders, "
        "such as a resale price. Automatic spans what the bids allow.",
        kind=float,
        least=0,
        most=1,
    )
    supply_fear: float | None = option(
        None,
        "Most fear of the supply",
        "For the forecast: the most by which bidders may fear the supply to differ, as a share. "
        "It is tried only where the model misses the bids without it; automatic is up to 0.6.",
        kind=float,
        least=0,
        most=1,
        advanced=True,
    )
    few_steps: str | None = option(
        None,
        "Why bids have few steps",
        "For the forecast: whether each step costs a bidder effort, or few steps are mere habit. "
        "Automatic spans what the bids allow.",
        choices={"effort": "To save effort", "habit": "From habit"},
        advanced=True,
    )
    size_response: float | None = option(
        None,
        "Bids grow with size",
        "For policies and the plan: the elasticity of bids to the announced size. At 0 they do not "
        "grow, and at 1 they grow in step. Automatic measures it in each tenor.",
        kind=float,
        least=0,
        most=1,
    )
    material_bp: float = option(
        0.5,
        "Least gain that matters (bp)",
        "A change of format that gains less than this many basis points is not called worth "
        "making, however sure the gain is.",
        kind=float,
        least=0,
        most=10_000,
        advanced=True,
    )
    securities: str = option(
        "apart",
        "Securities",
        "Whether auctions of different tenors may be pooled; formats never are.",
        choices={"apart": "Pooled apart", "together": "Pooled together"},
        advanced=True,
    )
    centre: str = option(
        "level",
        "Pooled prices centred on",
        "What pooled auctions' prices are measured from. The level is the reference, and what "
        "moves all of an auction's bids beyond chance; the stop-out removes some of the "
        "uncertainty that is being estimated.",
        choices={
            "level": "Each auction's level",
            "reference": "The reference, if any",
            "none": "Nothing",
            "stop-out": "The stop-out",
        },
        advanced=True,
    )
    potential_bidders: int | None = option(
        None,
        "Potential bidders",
        "How many could have bid, the absent ones counting as empty bids; automatic is those "
        "who did.",
        kind=int,
        least=2,
        most=100_000,
        advanced=True,
    )
    participation: str = option(
        "known",
        "Number of rivals",
        "Whether bidders knew how many would bid, or only how many did in the pooled auctions.",
        choices={"known": "Known", "random": "Random"},
        advanced=True,
    )
    affiliation: str = option(
        "independent",
        "Bidders' values",
        "If affiliated, a bidder expects rivals as in the auctions that hold bids like its own.",
        choices={"independent": "Independent", "affiliated": "Affiliated"},
        advanced=True,
    )
    supply_model: str = option(
        "announced",
        "Supply",
        "Whether bidders knew the supply, or forecast it from the auction before.",
        choices={"announced": "Announced", "ar1": "Forecast, AR(1)"},
        advanced=True,
    )
    withdrawal: str = option(
        "none",
        "Withdrawn supply",
        "Whether bidders knew the withdrawn and non-competitive quantity, expected it as in like "
        "auctions, or expected withdrawals to hold the stop-out near the reference.",
        choices={
            "none": "Known",
            "resampled": "As in like auctions",
            "reference": "To a reference",
        },
        advanced=True,
    )
    withdrawal_band: float = option(
        0.06,
        "Band around the reference",
        "How much worse than the reference the stop-out may be, quoted as the bids are.",
        kind=float,
        least=0,
        most=1e12,
        advanced=True,
    )
    ties: str = option(
        "split",
        "Ties",
        "Whether half of rivals' demand at the same price is served first, or all of it.",
        choices={"split": "Split", "lost": "Lost"},
        advanced=True,
    )
    easing: float = option(
        1.0,
        "Easing for ties",
        "The band of the bounds method is widened by this many ticks upwards, and half as many "
        "again downwards, since it prices rationing only roughly; 0 gives the paper's band.",
        kind=float,
        least=0,
        most=100,
        advanced=True,
    )
    cells: int = option(
        4,
        "Cells in a step",
        "Into how many equal parts each step of a bid is cut.",
        kind=int,
        least=1,
        most=100,
        advanced=True,
    )
    min_probability: float = option(
        1e-3,
        "Least change in chance",
        "A deviation that moves the chance of winning by less than this identifies nothing.",
        kind=float,
        least=1e-9,
        most=1,
        advanced=True,
    )
    value_cap: float | None = option(
        None,
        "Value cap",
        "The most that a unit is taken to be worth where the bids set no limit, or in a "
        "procurement the least cost. It is one price for all auctions; automatic is a cap for each "
        "pool.",
        kind=float,
        advanced=True,
    )
    cap_reach: float = option(
        1.0,
        "Reach of the automatic cap",
        "How far it lies beyond the pool's best bid, in ranges of the pool's usual bids.",
        kind=float,
        least=0,
        most=1000,
        advanced=True,
    )
    markup: float | None = option(
        None,
        "Mark-up on first units",
        "In uniform-price and hybrid auctions, a bidder's first units are taken to be worth at "
        "most its first estimate plus this, in price; Kastl takes 0. Automatic assumes nothing "
        "with the marginal method, and is 0 with the others.",
        kind=float,
        least=0,
        most=1e12,
        advanced=True,
    )
    ex_ante_draws: int = option(
        500,
        "Ex-ante draws",
        "How many sets of bidders are drawn for the ex-ante comparison; 0 leaves it out.",
        kind=int,
        least=0,
        most=100_000,
        advanced=True,
    )
    controls: str | None = option(
        None,
        "Covariates in diagnostics",
        "For the common-value model and the tests, separated by commas: imported ones, or supply, "
        "days, date and reference; automatic is all imported ones.",
        advanced=True,
    )
    varying: str = option(
        "beta",
        "Covariates move",
        "Which parameters of the common-value model depend on them; β sets the level of values.",
        choices={"beta": "β", "alpha-beta": "α and β", "all": "α, β and γ"},
        advanced=True,
    )
    topup_share: float | None = option(
        None,
        "Top-up as a share",
        "The top-up's supply over the quantity sold; automatic is the sum of its awards if they "
        "were rationed, and otherwise 0.2.",
        kind=float,
        positive=True,
        advanced=True,
    )
    peers: int = option(
        20,
        "Auctions to compare with",
        "An auction's report ranks it among this many earlier auctions of its tenor.",
        kind=int,
        least=1,
        most=500,
        advanced=True,
    )
    scorecard_period: str = option(
        "quarter",
        "Scorecard by",
        "The period over which dealers are scored, and must meet their obligations.",
        choices={"month": "Month", "quarter": "Quarter", "year": "Year"},
        advanced=True,
    )
    scorecard_weights: str = option(
        "amount",
        "Weighted by",
        "Whether dealers' shares and ranks count face value, or face value times its duration, "
        "so that a long bond counts for its risk.",
        choices={"amount": "Amount", "duration": "Duration"},
        advanced=True,
    )
    least_bid_percent: float | None = option(
        None,
        "Least bid (%)",
        "What a dealer must bid for, in percent of the period's supply; by default, nothing.",
        kind=float,
        least=0,
        most=100,
        advanced=True,
    )
    least_award_percent: float | None = option(
        None,
        "Least award (%)",
        "What a dealer must win, in percent of the period's supply; by default, nothing.",
        kind=float,
        least=0,
        most=100,
        advanced=True,
    )
    least_participation_percent: float | None = option(
        None,
        "Least participation (%)",
        "The percentage of the period's auctions in which a dealer must bid; by default, none.",
        kind=float,
        least=0,
        most=100,
        advanced=True,
    )
    engine: str = option(
        "exact",
        "Engine",
        "Compute the chances of winning exactly, or simulate them as the papers do.",
        choices={"exact": "Exact", "simulation": "Simulation"},
        advanced=True,
    )
    draws: int = option(
        1000,
        "Simulation draws",
        "How many sets of rivals the simulation engine draws; it also sets the bandwidth of the "
        "Kang–Puller method.",
        kind=int,
        least=1,
        most=10**8,
        advanced=True,
    )
    seed: int = option(
        0,
        "Seed",
        "The same seed gives the same numbers on any number of threads.",
        kind=int,
        least=0,
        most=2**63,
        advanced=True,
    )
    threads: int | None = option(
        None,
        "Threads",
        "How many processor cores work at once; automatic uses all of them.",
        kind=int,
        least=1,
        most=256,
        advanced=True,
    )
