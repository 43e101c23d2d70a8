"""A study's answer in one screen of a terminal."""

import shutil
import textwrap
from collections.abc import Iterator, Sequence

from core.cli._details import asked_for_text
from core.cli._terminal import aligned, printable
from core.display import brief
from core.display.benchmarks import answer
from core.display.forecast import answers_table, true_answer
from core.display.levers import lever_table
from core.display.policies import by_policy, policy_answer
from core.project.subject import Subject
from core.results.forecast import Forecast
from core.results.study import NOTHING_ESTIMATED
from core.study import Study
from core.text.words import shortened

_LINES = 24
_NARROWEST, _WIDEST = 80, 100
_MOST_SECURITIES = 4
_SHORTEST_NAME, _LONGEST_NAME = 8, 20
_LEAVES_OUT = "Leaves out bidders who would come or go."
_MORE = "For more, add --details. For two pages to pass on, add --memo memo.docx."


def summary_text(subject: Subject) -> str:
    """Fits the answer on a screen, unless policies, trials or equilibria take it past one."""
    study, forecast = subject.study, brief.answered(subject.study)
    width = min(max(shutil.get_terminal_size((_WIDEST, _LINES)).columns, _NARROWEST), _WIDEST)
    said = brief.opening(study)
    lines = [shortened(printable(", ".join(brief.provenance(subject))), width), ""]
    lines += _wrapped([said.headline, said.grounds, said.figures], width)
    if forecast:
        truth = true_answer(forecast, study.book, subject.checksums)
        lines += _wrapped([f"{_LEAVES_OUT} {truth}"], width)
        lines += _securities(forecast, study, width)
        if forecast.levers:
            lines += ["", *aligned(lever_table(forecast, study.book)).split("\n")]
        policies = [policy_answer(own[0], study.book) for own in by_policy(forecast)]
        texts = [" ".join([each.headline, *(c.text for c in each.checks)]) for each in policies]
        lines += ["", *_wrapped(texts, width, "  ")] if texts else ()
    benchmark = ["", *_wrapped([_benchmark(study, is_alone=not forecast)], width)]
    ending = ["", _MORE]
    lines += _checks(study, width, _LINES - len(lines) - len(benchmark) - len(ending))
    asked = [text for block in asked_for_text(study) for text in ("", block)]
    return printable("\n".join([*lines, *benchmark, *asked, *ending])) + "\n"


def _wrapped(texts: Sequence[str], width: int, indent: str = "") -> list[str]:
    return [line for text in texts for line in textwrap.wrap(text, width, subsequent_indent=indent)]


def _securities(forecast: Forecast, study: Study, width: int) -> Iterator[str]:
    """Tabulates each security's gain, if there are several but not too many for the screen."""
    columns, rows = answers_table(forecast, study.book)
    if 1 < (count := len(forecast.markets)) <= _MOST_SECURITIES:
        kept = [i for i, column in enumerate(columns) if column.spell]

        def lines(letters: int) -> list[str]:
            own = [[shortened(printable(r[0]), letters), *(r[i] for i in kept)] for r in rows]
            return aligned(([columns[i] for i in (0, *kept)], own[-count:])).split("\n")

        excess = max(0, *(len(line) - width for line in lines(_LONGEST_NAME)))
        yield from ["", *lines(max(_LONGEST_NAME - excess, _SHORTEST_NAME))]


def _benchmark(study: Study, *, is_alone: bool) -> str:
    if not (said := answer(study)):
        return NOTHING_ESTIMATED
    more = f" {said.figures} {said.caveat}" * is_alone
    return f"The papers' benchmark, which is no forecast: {said.headline}{more}"


def _checks(study: Study, width: int, room: int) -> list[str]:
    """Lists checks, the worst first, in `room` lines. The first and the serious always appear."""
    checks, lines = brief.leading_checks(study), [""]
    for place, check in enumerate(checks):
        own = _wrapped([f"{check.mark} {check.text}"], width, "  ")
        is_last = place == len(checks) - 1
        if place and not check.is_serious and len(lines) + len(own) + (not is_last) > room:
            return [*lines, *filter(None, [brief.left_off(checks, place, "  --details")])]
        lines += own
    return lines if checks else []
