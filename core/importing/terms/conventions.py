"""The day count and the kind of yield that hold for each auction, by what the files say."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from core.auction import Quoting
from core.auction.conventions import ACT_ACT, BUSINESS, DAY_COUNTS, MONEY_MARKET, SIMPLE
from core.importing.findings import Log
from core.importing.meaning.statements import Statement
from core.importing.parsing.records import Records
from core.importing.recipe import Recipe
from core.importing.sheet import Place
from core.importing.terms.facts import Facts
from core.importing.terms.quoting import price_header
from core.importing.words.conventions import (
    DAY_COUNT,
    FIRST_PERIOD,
    YIELD_BASIS,
    Convention,
    conventions_in,
)
from core.importing.words.hints import says
from core.importing.words.vocabulary import concepts
from core.text.words import listed

_WHAT = {DAY_COUNT: "day count", YIELD_BASIS: "kind of yield"}


class Ruling(NamedTuple):
    """A convention that holds for an auction, with where it was stated."""

    name: str
    place: Place | None = None
    """Where the file states the convention. The user's own choice has no place."""
    is_own: bool = True
    """Whether the convention is stated for this auction or its bids, and not in a note."""


@dataclass(frozen=True, kw_only=True)
class Conventions:
    day_count: Ruling | None = None
    yield_basis: Ruling | None = None
    first_period: Ruling | None = None
    indexed: Ruling | None = None
    """The header or note which suggests that the auction's security is indexed."""


_Found = list[tuple[Convention, Ruling]]


def settle_conventions(
    names: Sequence[str],
    tables: Sequence[Records],
    facts: Facts,
    said: Sequence[Statement],
    quoting: Quoting,
    recipe: Recipe,
    log: Log,
) -> dict[str, Conventions]:
    """Find each auction's conventions in its own cells, else its headers, else the notes around."""
    homes: dict[str, list[Records]] = defaultdict(list)
    for records in tables:
        for name in dict.fromkeys(records.auctions):
            homes[name].append(records)
    sheets = {records.body.table.sheet.place()[:2] for records in tables}
    notes = [each for each in said if not each.table]
    # Another column may mention the day count. Its kind of yield is only its own.
    notes += [
        Statement(named.name, each.place)
        for each in said
        if each.table
        for named in conventions_in(each.text, each.header)
        if named.option == DAY_COUNT
    ]
    notes = [each for each in notes if conventions_in(each.text) or says(each.text, "indexed")]
    is_bond = {name: _has_coupon(name, facts, recipe) for name in names}
    judge, found = _Judge(quoting, recipe, log, has_both=len(set(is_bond.values())) > 1), {}
    for name in names:
        stated = facts.auctions[name]
        others = sheets - {records.body.table.sheet.place()[:2] for records in homes[name]}
        around = [each for each in notes if each.place[:2] not in others]
        headers = list(map(price_header, homes[name]))
        if "days" in stated:
            headers.append(Statement(stated["days"].label, stated["days"].place))
        own: _Found = [
            (each, Ruling(each.name, fact.place))
            for role, fact in stated.items()
            if role.startswith("convention:")
            for each in conventions_in(fact.value, fact.label)
            or [Convention(DAY_COUNT, fact.value)]
        ]
        groups = own, list(_named(headers, is_header=True)), list(_named(around, is_header=False))
        indexed = next((each for each in (*headers, *around) if says(each.text, "indexed")), None)
        found[name] = Conventions(
            **{
                option: judge.ruling(option, groups, is_bond=is_bond[name])
                for option in (DAY_COUNT, YIELD_BASIS, FIRST_PERIOD)
            },
            indexed=indexed and Ruling(indexed.text, indexed.place, indexed in headers),
        )
    return found


def year_of_bills(
    conventions: Mapping[str, Conventions], facts: Facts, quoting: Quoting, recipe: Recipe, log: Log
) -> int | None:
    """Return the days in a year of simple interest, which must be the same throughout a book."""
    counts = {
        own.day_count.name: own.day_count.place
        for name, own in conventions.items()
        if own.day_count and not _has_coupon(name, facts, recipe)
    }
    years = {DAY_COUNTS[name].year_days for name in counts if name != BUSINESS.name} - {None}
    if len(years) > 1:
        message = f"The file names {listed(list(counts))}, but a book has one day count."
        refuse_convention(message, next(iter(counts.values())), DAY_COUNT, quoting, log)
    return years.pop() if len(years) == 1 else recipe.day_basis


def refuse_convention(
    message: str, place: Place | None, option: str, quoting: Quoting, log: Log
) -> None:
    """Ask about a convention that cannot be used. With bids in prices, it only alters yields."""
    if quoting.needs_days:
        log.add("question", message, place, option=option)
    else:
        log.add(log.doubt, f"{message} The yields shown may differ.", place, option=option)


@dataclass(frozen=True)
class _Judge:
    """Chooses one convention among those that the user and the file name for an auction."""

    quoting: Quoting
    recipe: Recipe
    log: Log
    has_both: bool
    """Whether the book has both bills and bonds, so that a note may be about either."""

    def ruling(self, option: str, groups: Sequence[_Found], *, is_bond: bool) -> Ruling | None:
        by_group = ({each: own for each, own in found if each.option == option} for found in groups)
        named = next(filter(None, by_group), {})
        if chosen := self._chosen(option, is_bond=is_bond):
            for each, own in named.items() if option == DAY_COUNT else ():
                if each.name != chosen:
                    message = f"The file names {each.name}, but {chosen} is used, as you chose."
                    self.log.add("warning", message, own.place, option=option)
            return Ruling(chosen)
        if len(named) > 1 or self.has_both:
            named = self._that_suit(named, is_bond=is_bond)
        for each, own in named.items():
            if not each.is_modelled:
                message = f"The {_WHAT[option]} '{each.name}' is not modelled."
            elif len(named) > 1:
                names = listed([other.name for other in named])
                message = f"The file names {names}, but an auction has one {_WHAT[option]}."
            else:
                return own
            refuse_convention(message, own.place, option, self.quoting, self.log)
            break
        return None

    def _chosen(self, option: str, *, is_bond: bool) -> str | None:
        chosen, year = getattr(self.recipe, option), self.recipe.day_basis
        if option == DAY_COUNT and chosen and self.has_both:
            chosen = chosen if _suits(Convention(option, chosen), is_bond=is_bond) else None
        return chosen or (f"ACT/{year}" if option == DAY_COUNT and year and not is_bond else None)

    def _that_suit(
        self, named: dict[Convention, Ruling], *, is_bond: bool
    ) -> dict[Convention, Ruling]:
        kept = {e: own for e, own in named.items() if own.is_own or _suits(e, is_bond=is_bond)}
        if not (kept or self.has_both):
            return named
        for each, own in named.items() if not kept and self.quoting.needs_days else ():
            rest, meant = ("bonds", "bills") if is_bond else ("bills", "bonds")
            message = f"'{each.name}' is taken to hold for the {meant}, and not for the {rest}."
            self.log.add("warning", message, own.place, option=each.option)
        return kept


def _suits(convention: Convention, *, is_bond: bool) -> bool:
    if convention.option == DAY_COUNT and (count := DAY_COUNTS.get(convention.name)):
        return count.measures_coupons if is_bond else count is not ACT_ACT
    return (convention.name in (SIMPLE, MONEY_MARKET)) != is_bond or not convention.is_modelled


def _has_coupon(name: str, facts: Facts, recipe: Recipe) -> bool:
    stated = facts.auctions[name].get("coupon")
    return bool(stated.value if stated else recipe.coupon)


def _named(said: Sequence[Statement], *, is_header: bool) -> Iterator[tuple[Convention, Ruling]]:
    for statement in said:
        # Results are often published in several kinds of yield.
        is_result = not is_header and {"summary", "awarded"} & set(concepts(statement.text))
        for each in conventions_in(statement.text, is_header=is_header):
            if not (is_result and each.option == YIELD_BASIS):
                yield each, Ruling(each.name, statement.place, is_header)
