"""Replaces bidders' names by codes in books and results.

Bidders are also put in the order of their codes, or their rank in the alphabet would betray them.
Tables are made from the coded study, except the diagnostics', which are coded column by column.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np

from core.auction import Auction, BidBook, Edits
from core.auction.book import natural_order
from core.numerics.arrays import Ints
from core.policies.policy import parse_policy, policy_text
from core.project.project import Project, Scenario
from core.results.auction import taken
from core.results.diagnostic import Diagnostic
from core.results.forecast import Forecast, MarketForecast
from core.results.study import StudyTable
from core.results.table import Row
from core.results.tables import TABLES
from core.results.units import AUCTION_NAME, BIDDER_NAME, GROUP_NAME
from core.study import AuctionResult, BidderOutcomes, Study

_T = TypeVar("_T")
_Coded = TypeVar("_Coded", Study, AuctionResult, Forecast)
_STUDY_WITHOUT_NAMES = (
    *("summary", "by_format", "periods", "warnings", "sensitivity", "equilibria"),
    *("settings", "_asked", "version", "_subtotals"),
)
_RESULT_WITHOUT_NAMES = ("comparison", "notes")
_FORECAST_WITHOUT_NAMES = ("backtests", "has_range", "curves", "levers", "version")


class Coder:
    """Puts codes in place of bidders' names. With no codes it changes nothing.

    A group that is named after a bidder gets that bidder's code.
    """

    def __init__(self, codes: Mapping[str, str]) -> None:
        self.codes = codes
        # A window codes the same results again whenever its study gains a part.
        self._coded: WeakKeyDictionary[object, Any] = WeakKeyDictionary()
        self._rank = {name: natural_order(code) for name, code in codes.items()}

    @classmethod
    def of(cls, project: Project) -> "Coder":
        return cls(project.bidder_codes() if project.coded_names else {})

    def name(self, name: str) -> str:
        return self.codes.get(name, name)

    def real_name(self, shown: str) -> str:
        return next((name for name, code in self.codes.items() if code == shown), shown)

    def scenario(self, scenario: Scenario) -> Scenario:
        study = scenario.study and self.study(scenario.study)
        policies = tuple(map(self.policy, scenario.policies))
        return replace(scenario, edits=self._edits(scenario.edits), study=study, policies=policies)

    def book(self, book: BidBook) -> BidBook:
        return self._once(book, self._book) if self.codes else book

    def study(self, study: Study) -> Study:
        if not self.codes:
            return study
        results = tuple(map(self.result, study.results))
        return _recoded(
            study,
            _STUDY_WITHOUT_NAMES,
            book=replace(study.book, auctions=tuple(result.auction for result in results)),
            results=results,
            bidder_totals=self._bidder_outcomes(study.bidder_totals),
            group_totals=self._bidder_outcomes(study.group_totals),
            diagnostics=tuple(map(self._diagnostic, study.diagnostics)),
            forecast=study.forecast and self.forecast(study.forecast, study.book),
        )

    def forecast(self, forecast: Forecast, book: BidBook) -> Forecast:
        """Codes a forecast. `book` is the one that it was made from, with the real names."""
        if not self.codes:
            return forecast

        def coded(market: MarketForecast) -> MarketForecast:
            in_order = (market.groups[i] for i in self._order([g.group for g in market.groups]))
            groups = tuple(replace(each, group=self.name(each.group)) for each in in_order)
            return replace(market, groups=groups)

        values = {
            each.name: _rearranged(forecast.values[each.name], self._order(each.bidders))
            for each in book.auctions
            if each.name in forecast.values
        }
        markets = tuple(map(coded, forecast.markets))
        policies = tuple(replace(e, policy=self.policy(e.policy)) for e in forecast.policies)
        whole, *alongside = map(coded, forecast.wholes)
        return _recoded(
            forecast,
            _FORECAST_WITHOUT_NAMES,
            whole=whole,
            alongside=tuple(alongside),
            markets=markets,
            values=values,
            policies=policies,
        )

    def policy(self, text: str) -> str:
        return _with_group(text, self.name) if self.codes else text

    def real_policy(self, shown: str) -> str:
        return _with_group(shown, self.real_name) if self.codes else shown

    def result(self, result: AuctionResult) -> AuctionResult:
        return self._once(result, self._result) if self.codes else result

    def _once(self, real: _T, code: Callable[[_T], _T]) -> _T:
        if (coded := self._coded.get(real)) is None:
            coded = self._coded[real] = code(real)
        return cast(_T, coded)

    def _book(self, book: BidBook) -> BidBook:
        auctions = tuple(self._once(each, self._auction) for each in book.auctions)
        return replace(book, auctions=auctions)

    def _result(self, result: AuctionResult) -> AuctionResult:
        order = self._order(result.auction.bidders)
        place = np.argsort(order)

        def by_owner(part: Any, owner: Ints) -> Any:
            moved = _rearranged(part, np.argsort(place[owner], kind="stable"))
            return replace(moved, owner=place[moved.owner]) if hasattr(moved, "owner") else moved

        if clearing := result.clearing:
            filled = clearing.filled[np.argsort(place[result.auction.owner], kind="stable")]
            awards, payments = clearing.awards[order], clearing.payments[order]
            clearing = replace(clearing, filled=filled, awards=awards, payments=payments)
        if chances := result.stop_out:
            given_bid = chances.given_bid[order]
            supplies = tuple(chances.residual_supplies[i] for i in order)
            chances = replace(chances, given_bid=given_bid, residual_supplies=supplies)
        values, steps = result.values, result.steps
        return _recoded(
            result,
            _RESULT_WITHOUT_NAMES,
            auction=self._once(result.auction, self._auction),
            clearing=clearing,
            values=values and by_owner(values, values.owner),
            steps=steps and by_owner(steps, steps.owner),
            points=by_owner(result.points, steps.owner) if result.points and steps else None,
            bidders=self._bidder_outcomes(result.bidders),
            stop_out=chances,
        )

    def _order(self, names: Sequence[str]) -> Ints:
        ranks = [self._rank.get(name) or natural_order(name) for name in names]
        order = sorted(range(len(names)), key=ranks.__getitem__)
        return np.array(order, dtype=np.int64)

    def _auction(self, auction: Auction) -> Auction:
        order = self._order(auction.bidders)
        owner = np.argsort(order)[auction.owner]
        steps, facts = np.argsort(owner, kind="stable"), (auction.bidder_facts[i] for i in order)
        return replace(
            auction,
            bidders=tuple(self.name(auction.bidders[i]) for i in order),
            bidder_facts=tuple(
                replace(own, group=self.name(own.group)) if own.group else own for own in facts
            ),
            owner=owner[steps],
            level=auction.level[steps],
            lots=auction.lots[steps],
            noncompetitive_lots=auction.noncompetitive_lots[order],
        )

    def _bidder_outcomes(self, bidders: BidderOutcomes | None) -> BidderOutcomes | None:
        if bidders is None:
            return None
        own = taken(bidders, self._order(bidders.names))
        names, groups = (tuple(map(self.name, each)) for each in (own.names, own.groups))
        return replace(own, names=names, groups=groups)

    def _diagnostic(self, diagnostic: Diagnostic) -> Diagnostic:
        groups = {
            row[column]
            for name, rows in diagnostic.tables.items()
            for column in TABLES[name].names_in(GROUP_NAME)
            for row in rows
        }
        picture, reading = diagnostic.picture, diagnostic.reading
        if picture and (named := sorted(groups & self.codes.keys(), key=len, reverse=True)):
            pattern = rf"(?<![\w.])({'|'.join(map(re.escape, named))})(?![\w%]|\.\d)"
            reading = re.sub(pattern, lambda found: self.name(found[0]), reading)
            picture = replace(
                picture,
                series=[replace(each, label=self.name(each.label)) for each in picture.series],
                x_names={x: self.name(name) for x, name in picture.x_names.items()},
            )
        tables = {name: self._rows(TABLES[name], rows) for name, rows in diagnostic.tables.items()}
        return replace(diagnostic, reading=reading, tables=tables, picture=picture)

    def _rows(self, table: StudyTable, rows: Sequence[Row]) -> list[Row]:
        bidders, auctions = table.names_in(BIDDER_NAME), table.names_in(AUCTION_NAME)
        named = bidders + table.names_in(GROUP_NAME)
        coded = [row | {column: self.name(row[column]) for column in named} for row in rows]
        if table.is_of_pairs:
            for row in coded:
                pair = sorted((row[column] for column in bidders), key=natural_order)
                row.update(zip(bidders, pair, strict=True))
        if not bidders:
            return coded
        # Auctions keep their order, and the rows of each are sorted by code.
        auction_place: dict[object, int] = {}
        for row in coded:
            auction_place.setdefault(tuple(row[c] for c in auctions), len(auction_place))

        def rank(row: Row) -> tuple[int, list[Any]]:
            auction = tuple(row[c] for c in auctions)
            return auction_place[auction], [natural_order(row[c]) for c in bidders]

        return sorted(coded, key=rank)

    def _edits(self, edits: Edits) -> Edits:
        if not self.codes:
            return edits
        # An entry for a bidder who is no longer in the bids has no code, and no effect.
        codes = self.codes
        lines = (
            each._replace(bidder=codes[each.bidder])
            for each in edits.excluded_lines
            if each.bidder in codes
        )
        return replace(
            edits,
            excluded_bidders=frozenset(codes[n] for n in edits.excluded_bidders if n in codes),
            excluded_lines=tuple(lines),
            groups={codes[n]: self.name(group) for n, group in edits.groups.items() if n in codes},
        )


def _with_group(text: str, renamed: Callable[[str], str]) -> str:
    """Renames the group in a policy. The text stays as it was typed unless that name changes."""
    policy = parse_policy(text)
    group = policy.group and renamed(policy.group)
    return text if group == policy.group else policy_text(replace(policy, group=group))


def _rearranged(part: Any, order: Ints) -> Any:
    """Reorders every array of a dataclass alike."""
    columns = {item.name: getattr(part, item.name) for item in fields(part)}
    moved = {name: own[order] for name, own in columns.items() if np.ndim(own)}
    if "percentiles" in columns:
        moved["percentiles"] = {name: own[order] for name, own in part.percentiles.items()}
    return replace(part, **moved)


def _recoded(value: _Coded, without_names: Sequence[str], **coded: Any) -> _Coded:
    """Replaces the `coded` fields, and raises if any other is not known to be free of names."""
    if unknown := {item.name for item in fields(value)} - {*without_names, *coded}:
        raise NotImplementedError(f"It is not known whether {min(unknown)} holds bidders' names.")
    return replace(value, **coded)
