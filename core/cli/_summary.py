"""A study as text for a terminal."""

import math
import textwrap
from collections.abc import Sequence

from core.auction.formats import Format, format_named
from core.diagnostics.overview import describe, overview_reading
from core.display.answer import (
    answer,
    ex_ante_spread,
    notes_by_text,
    sensitivity_reading,
    standing,
)
from core.display.equilibria import (
    EQUILIBRIUM_CAVEAT,
    equilibrium_answer,
    equilibrium_doubts,
    equilibrium_table,
)
from core.display.lines import counterfactual_lines
from core.display.scenarios import marked_span
from core.spelling import amount, fixed, percent, price_decimals
from core.study import AuctionResult, BidderOutcomes, Comparison, Settings, Study, Trial
from core.study.settings import SPECS

_WIDTH = 100
_GAIN = "truthful_gain"
_HEADERS = (
    *("Auction", "Bidders", "Stop-out", "Paid"),
    *("Gain, low", "Gain, high", "With sampling error", "Verdict"),
)


def summary_text(study: Study) -> str:
    blocks = ["No auction could be estimated."]
    tables = [[_HEADERS, *map(_row, study.results)]]
    if (said := answer(study)) and study.summary:
        blocks = [f"{said.headline} {said.figures}", said.caveat]
        blocks.append(f"{said.efficiency} {ex_ante_spread(study.summary.comparison)}")
        blocks.append(standing(study.summary))
        tables[:0] = [_overview(name, each.comparison) for name, each in study.by_format.items()]
    if study.group_totals:
        tables.append(_groups(study.group_totals))
    blocks = [*(textwrap.fill(block, _WIDTH) for block in blocks), *map(_aligned, tables)]
    if study.sensitivity:
        tables.append(_trials(study.sensitivity, is_of_periods=study.periods is not None))
        blocks += [sensitivity_reading(study.sensitivity), _aligned(tables[-1])]
    for found in study.equilibria:
        auction = study.book[found.auction]
        columns, rows = equilibrium_table(found, auction)
        tables.append([[column.title for column in columns], *rows])
        said_of = [f"Auction {auction.name}.", equilibrium_answer(found, auction)]
        doubts = " ".join([*equilibrium_doubts(found), EQUILIBRIUM_CAVEAT])
        blocks += [
            textwrap.fill(" ".join(said_of), _WIDTH),
            _aligned([[*row, ""] for row in tables[-1]]),
        ]
        blocks.append(textwrap.fill(doubts, _WIDTH))
    if any("*" in cell for table in tables for row in table for cell in row[1:]):
        blocks.append("* rests on the value cap")

    blocks.append(
        textwrap.fill(overview_reading(describe(study.book.auctions)["overview_auctions"]), _WIDTH)
    )
    for each in study.diagnostics:
        remedy = each.remedy * (each.outcome == "fails")
        text = f"{each.title} [{each.outcome}]: {each.reading} {remedy}"
        blocks.append(textwrap.fill(text, _WIDTH, subsequent_indent="  "))

    for note, names in notes_by_text(study).items():
        text = f"Note on {', '.join(names)}: {note}"
        blocks.append(textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False))
    return "\n\n".join(blocks) + "\n"


def settings_help() -> str:
    lines = ["settings, with their defaults:"]
    for name, spec in SPECS.items():
        default = getattr(Settings, name)
        choices = f" ({'|'.join(spec.choices)})" if spec.choices else ""
        lines.append(f"  {name}={'auto' if default is None else default}{choices}")
        lines.append(textwrap.indent(textwrap.fill(spec.help, 72), " " * 6))
    return "\n".join(lines)


def _row(result: AuctionResult) -> Sequence[str]:
    auction, clearing, comparison = result.auction, result.clearing, result.comparison
    row = [auction.name, str(len(auction.bidders))]
    row += (
        [fixed(clearing.stop_out, price_decimals(auction)), amount(clearing.revenue)]
        if clearing
        else ["–"] * 2
    )
    if comparison is None:
        return [*row, "–", "–", "–", "see note"]

    def marked(ends: tuple[float, float], capped: Sequence[str]) -> list[str]:
        return [
            percent(value, signed=True) + "*" * (f"{_GAIN}_{end}" in capped)
            for value, end in zip(ends, ("low", "high"), strict=True)
        ]

    row += marked(comparison.estimates(_GAIN), comparison.rests_on_cap)
    interval = marked(comparison.interval(_GAIN), comparison.interval_rests_on_cap)
    return [*row, " to ".join(interval) if comparison.replicates else "–", comparison.verdict]


def _overview(format: Format, comparison: Comparison) -> list[Sequence[str]]:
    lines = counterfactual_lines(comparison)
    title = f"All {format_named(format).adjective} auctions"
    has_points = math.isfinite(lines[0].points[1])
    return [
        (title, "Estimate", "With sampling error", *["Basis points"] * has_points, "Money"),
        *(
            (
                line.label,
                marked_span(line.share, percent, line.capped),
                marked_span(line.interval, percent, line.interval_capped),
                *[marked_span(line.points, amount, line.capped)] * has_points,
                marked_span(line.money, amount, line.capped),
            )
            for line in lines
        ),
    ]


def _groups(groups: BidderOutcomes) -> list[Sequence[str]]:
    names = ("quantity", "payment", "surplus_change_at_low", "surplus_change_at_high")
    rows: list[Sequence[str]] = [
        ("Group", "Won", "Paid", "Gains from truthful bids, at low values", "at high values")
    ]
    for place, name in enumerate(groups.names):
        won, paid, *changes = (float(groups.columns[key][place]) for key in names)
        marks = ("*" * bool(groups.rests_on_cap[key][place]) for key in names[2:])
        signed = [amount(c, signed=True) + mark for c, mark in zip(changes, marks, strict=True)]
        rows.append((name or "(none)", amount(won), amount(paid), *signed))
    return rows


def _trials(trials: Sequence[Trial], *, is_of_periods: bool) -> list[Sequence[str]]:
    figure = "Advantage of pay-as-bid" if is_of_periods else "Truthful gain"
    return [
        ("Setting", figure, "With sampling error", "Verdict"),
        *(
            (
                trial.label,
                marked_span(trial.estimates, percent, trial.rests_on_cap),
                marked_span(trial.interval, percent, trial.interval_rests_on_cap),
                trial.verdict or f"refused: {trial.note}",
            )
            for trial in trials
        ),
    ]


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            [row[0].ljust(widths[0]), *map(str.rjust, row[1:-1], widths[1:]), row[-1]]
        ).rstrip()
        for row in rows
    )
