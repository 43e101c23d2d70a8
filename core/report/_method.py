"""A report's account of how its figures were made, and of what repeats them."""

import json
import shlex
from collections.abc import Collection, Iterator
from itertools import zip_longest

from core import __version__
from core.auction import Edits
from core.auction.book import natural_order
from core.display.scenarios import setting_text
from core.numerics.confidence import in_percent
from core.project.subject import Subject
from core.report.blocks import Block, Table, Text
from core.study import Settings, Study
from core.study.settings import SPECS, has_intervals, idle_settings
from core.text.numbers import quantity_text
from core.text.words import listed
from core.values.methods import METHODS

_MOST_NAMED = 15
_POOLS = {
    "auto": "auctions that test as alike, or else of the same auction",
    "own": "the same auction (Kang and Puller 2008)",
    "window": "blocks of neighbouring auctions (Kastl 2009)",
    "all": "all like auctions (Kastl 2009)",
    "kernel": "auctions weighted by their likeness (Hortaçsu and McAdams 2010)",
}
_FORECAST = (
    "The forecast pools like auctions, with each one's price level taken out, and fits a law of "
    "value curves under which bids are made about as often as they were seen. Each format's "
    "equilibrium is solved from those same values, and the answer is one less the other, so that "
    "errors in the values largely cancel. Its range joins sampling error, the readings of the bids "
    "that they do not reject, the solver's error, and the model's miss in price. What follows "
    "describes the papers' benchmarks."
)
_COUNTERFACTUALS = (
    "The estimates form a band of values for each bidder. Where the bids set no limit it runs to a "
    "cap, and a figure that moves with the cap is marked. Both ends of the band are cleared as "
    "truthful bids, at a uniform price and by Vickrey's rule, and compared with what was paid. The "
    "efficiency loss is bounded by taking low values on units won and high values on units lost "
    "(Hortaçsu and McAdams 2010); the surplus left to bidders follows Kastl (2009)."
)
_EQUILIBRIA = (
    "Equilibria are found by fictitious play with best responses from a dynamic program, on a grid "
    "of prices and quantities, from three starts. Types are the pooled bidders' estimated values. "
    "Regret is what best responses would still gain, as a share of bidders' surplus; a run counts "
    "as converged under 1%. The self-check compares the observed format's equilibrium with the "
    "observed average price. Under the hybrid format, payments and regret are simulated."
)
_DIAGNOSTICS = (
    "The common-value model is that of Février, Préget and Visser, as set out by Marszalec (2016). "
    "The test of top-up bids follows Marszalec (2018), those of affiliation and the worth of a "
    "step Kastl (2009), and the ex-ante test and the comparison of efficiency Kang and Puller "
    "(2008). Each says the level that it uses."
)
_REFERENCES = (
    "Hortaçsu, A. and D. McAdams (2010). Mechanism Choice and Strategic Bidding in Divisible Good "
    "Auctions: An Empirical Analysis of the Turkish Treasury Auction Market. Journal of Political "
    "Economy.",
    "Kang, B.-S. and S. L. Puller (2008). The Effect of Auction Format on Efficiency and Revenue "
    "in Divisible Goods Auctions: A Test Using Korean Treasury Auctions. Journal of Industrial "
    "Economics.",
    "Kastl, J. (2009). Discrete Bids and Empirical Inference in Divisible Good Auctions. Working "
    "paper, Stanford University.",
    "Marszalec, D. (2016). The Impact of Auction Choice on Revenue in Treasury Bill Auctions: An "
    "Empirical Evaluation. Discussion paper CIRJE-F-1020, University of Tokyo.",
    "Marszalec, D. (2018). Testing the Validity of Non-Parametric Value Estimates in Treasury Bill "
    "Auctions Using Top-Up Auction Data. Discussion paper CIRJE-F-1074, University of Tokyo.",
)


def method_blocks(study: Study) -> Iterator[Block]:
    settings = study.settings
    yield Text("The method in full", "section")
    if study.forecast:
        yield Text(_FORECAST)
    chances = (
        "computed by convolution, without simulation"
        if settings.engine == "exact"
        else f"simulated from {settings.draws:,} sets of rivals"
    )
    grouped = "" if settings.groups in ("auto", "none") else ", group by group"
    yield Text(
        f"Each bidder's rivals are independent draws from the bids of {_POOLS[settings.pool]}"
        f"{grouped}. Its chances of winning are {chances}."
    )
    for method in sorted({result.values.method for result in study.results if result.values}):
        yield Text(METHODS[method].description)
    yield Text(_COUNTERFACTUALS)
    yield Text(_uncertainty(settings))
    if study.equilibria:
        yield Text(_EQUILIBRIA)
    if study.diagnostics:
        yield Text(_DIAGNOSTICS)
    yield Text("References", "subsection")
    yield from (Text(each, "item") for each in _REFERENCES)


def repeat_blocks(subject: Subject) -> Iterator[Block]:
    study, asked = subject.study, subject.scenario.settings
    yield Text("To repeat this run", "section")
    written = f", and this report written by {__version__}" if study.version != __version__ else ""
    yield Text(
        f"It was computed by Stopout {study.version} with seed {asked.seed}{written}. The same "
        "bids, import choices and settings give the same numbers, on any number of threads."
    )
    for each in subject.imports:
        for file in each["files"]:
            yield Text(f"{file['name']} has the SHA-256 checksum", "body")
            yield Text(file["sha256"], "code")
        withheld = ", without those that could name a bidder" if subject.is_coded else ""
        yield Text(f"The import choices, as a file recipe.json{withheld}:")
        yield Text(json.dumps(each["recipe"], ensure_ascii=False), "code")
    yield from (Text(each, "item") for each in _edit_lines(subject.scenario.edits))
    yield Text("The command:")
    yield Text(_command(subject), "code")
    idle = {*idle_settings(asked), "threads"}
    rows = [
        [spec.label, setting_text(name, getattr(asked, name)) + _resolved(study, asked, name)]
        for name, spec in SPECS.items()
        if name not in idle
    ]
    half = (len(rows) + 1) // 2
    pairs = [
        [*left, *right] for left, right in zip_longest(rows[:half], rows[half:], fillvalue=("", ""))
    ]
    yield Table("Settings", ["Setting", "Value"] * 2, [False] * 4, pairs)


def _uncertainty(settings: Settings) -> str:
    if not has_intervals(settings):
        return "Sampling error was not measured."
    how = (
        f"{settings.bootstrap:,} bootstrap replicates, which redraw whole auctions where there are "
        "enough of them and otherwise bids, and allow for their own bias"
        if settings.uncertainty == "bootstrap"
        else "a jackknife that leaves out one of the pool's bids at a time"
    )
    return (
        f"Sampling error comes from {how}. A verdict is made on the range from the lower limit of "
        f"the band's low end to the upper limit of its high end, each from a "
        f"{in_percent(settings.confidence)} interval."
    )


def _resolved(study: Study, asked: Settings, name: str) -> str:
    found = getattr(study.settings, name)
    if found == getattr(asked, name):
        return ""
    return f" ({found:.10g})" if isinstance(found, float) else f" ({setting_text(name, found)})"


def _edit_lines(edits: Edits) -> Iterator[str]:
    for kind, names in (("Auctions", edits.excluded_auctions), ("Bidders", edits.excluded_bidders)):
        if names:
            yield f"{kind} left out: {_some(names)}."
    for line in edits.excluded_lines[:_MOST_NAMED]:
        quote = "non-competitive" if line.quote is None else f"at {line.quote:.12g}"
        size = quantity_text(line.quantity)
        yield f"Line left out: auction {line.auction}, bidder {line.bidder}, {size} {quote}."
    if edits.excluded_lines[_MOST_NAMED:]:
        yield f"The workbook has all {len(edits.excluded_lines):,} lines that were left out."
    for group in sorted(set(edits.groups.values()), key=natural_order):
        members = [name for name, own in edits.groups.items() if own == group]
        yield f"In the group {group or '(none)'}: {_some(members)}."
    if chosen := [f"{quantity_text(own)} in {name}" for name, own in edits.amounts.items()]:
        yield f"Amounts chosen in place of the file's: {_some(chosen)}."


def _some(names: Collection[str]) -> str:
    shown, more = sorted(names, key=natural_order)[:_MOST_NAMED], len(names) - _MOST_NAMED
    return listed([*shown, *[f"{more:,} more, which the workbook lists"] * (more > 0)])


def _command(subject: Subject) -> str:
    scenario = subject.scenario
    if len(subject.imports) != 1 or scenario.edits != Edits() or subject.is_coded:
        words = ["PROJECT.stopout", "--scenario", scenario.name, "--recompute"]
    else:
        words = [*(file["name"] for file in subject.imports[0]["files"]), "--recipe", "recipe.json"]
        for name in SPECS:
            value = getattr(scenario.settings, name)
            if name != "threads" and value != getattr(Settings, name):
                words += ["--set", f"{name}={'auto' if value is None else value}"]
    for text in scenario.policies if "--recipe" in words else ():
        words += ["--policy", text]
    for found in subject.study.equilibria:
        words += ["--equilibrium-in", found.auction]
    if subject.study.forecast is None:
        words.append("--no-forecast")
    if subject.study.sensitivity:
        words.append("--sensitivity")
    return shlex.join(["stopout", "run", *words])
