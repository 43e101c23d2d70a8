"""A report's section on what would change the answer: policies, what-ifs and scenarios."""

from collections.abc import Iterator

from core.auction.book import BidBook
from core.display.policies import (
    POLICY_LEAVES_OUT,
    by_policy,
    formats_under,
    policy_answer,
    policy_pictures,
    policy_title,
)
from core.display.scenarios import scenario_answers, scenario_ranges, scenario_table
from core.display.what_ifs import WHAT_IF_CAVEAT, what_if_table, what_if_text
from core.project.subject import Subject
from core.report import figures
from core.report._auctions import axis_of
from core.report.blocks import Block, Figure, Table, Text, in_pairs, in_parts, marked, table
from core.results.forecast import Forecast, PolicyEffect


def change_blocks(subject: Subject) -> Iterator[Block]:
    forecast, blocks = subject.study.forecast, list[Block]()
    if forecast and (forecast.policies or forecast.curves):
        blocks += _policies(forecast, subject.study.book)
    if subject.what_ifs:
        blocks += [Text("Single auctions on other terms", "subsection"), *_what_ifs(subject)]
    if len(subject.scenarios) > 1:
        drawing = figures.ranges_figure(scenario_ranges(subject.scenarios))
        blocks += [Text("Scenarios", "subsection"), *_scenarios(subject)]
        if answers := scenario_answers(subject.scenarios, subject.study.book):
            blocks.append(Figure("The answer in each scenario", figures.ranges_figure(answers)))
        blocks.append(Figure("The benchmark in each scenario", drawing))
    if blocks:
        yield Text("Other terms and scenarios", "section")
        yield from blocks


def change_tables(subject: Subject) -> Iterator[Table]:
    forecast = subject.study.forecast
    for effects in by_policy(forecast) if forecast else ():
        yield from _formats(effects, subject.study.book)
    yield from _what_ifs(subject)
    yield from _scenarios(subject) if len(subject.scenarios) > 1 else ()


def _policies(forecast: Forecast, book: BidBook) -> Iterator[Block]:
    yield Text(POLICY_LEAVES_OUT)
    curves = [
        Figure(title, figures.picture_figure(picture))
        for title, picture in policy_pictures(forecast, book).items()
    ]
    yield from in_pairs(curves)
    for effects in by_policy(forecast):
        said = policy_answer(effects[0], book)
        yield Text(policy_title(effects[0], book), "subsection")
        yield Text(f"{said.headline} {said.figures}".strip())
        yield from map(marked, said.checks)
        yield from _formats(effects, book)


def _formats(effects: list[PolicyEffect], book: BidBook) -> Iterator[Table]:
    if (contents := formats_under(effects, book))[1]:
        subject = policy_title(effects[0], book)
        yield table(f"{subject}, under each format", contents)


def _what_ifs(subject: Subject) -> Iterator[Table]:
    for result, change in subject.what_ifs:
        caption = f"Auction {result.auction.name} with {what_if_text(change)}"
        yield table(caption, what_if_table(result, change, axis_of(result)), WHAT_IF_CAVEAT)


def _scenarios(subject: Subject) -> Iterator[Table]:
    return in_parts("Scenarios side by side", scenario_table(subject.scenarios), most=4)
