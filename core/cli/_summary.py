"""A study as text for a terminal."""

import textwrap
from collections.abc import Sequence

from core.study import AuctionResult, Settings, Study
from core.study._answer import answer
from core.study._settings import SPECS
from core.study._spelling import amount, fixed, percent, price_decimals

_WIDTH = 100
_GAIN = "truthful_gain"
_HEADERS = (
    *("Auction", "Bidders", "Stop-out", "Paid"),
    *("Gain, low", "Gain, high", "With sampling error", "Verdict"),
)


def summary_text(study: Study) -> str:
    blocks = ["No auction could be estimated."]
    if (said := answer(study)) and study.summary:
        counts = ", ".join(f"{count} {name}" for name, count in study.summary.verdicts.items())
        statuses = study.summary.comparison.won_by_status
        shares = ", ".join(f"{share:.0%} {name}" for name, share in statuses.items())
        blocks = [
            f"{said.headline} {said.figures}",
            said.caveat,
            said.efficiency,
            f"Verdicts by auction: {counts}. Value bands on the quantity won: {shares}.",
        ]
    blocks = [textwrap.fill(block, _WIDTH) for block in blocks]
    rows = [_row(result) for result in study.results]
    blocks.append(_aligned([_HEADERS, *rows]))
    if any("*" in cell for row in rows for cell in row[1:]):
        blocks.append("* rests on the value cap")

    noted: dict[str, list[str]] = {}
    for result in study.results:
        for note in result.notes:
            noted.setdefault(note, []).append(result.auction.name)
    for note, names in noted.items():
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


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:-1], widths[1:]), row[-1]])
        for row in rows
    )
