"""A book's markets, and the stages by which they are fitted. Each stage gives a new value."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial

from core.auction import Auction, BidBook, Format
from core.forecast.faults import PartFault, attempted
from core.forecast.fitted import (
    FittedMarket,
    fit_market,
    further_tasks,
    with_details,
    with_further_formats,
    with_range,
)
from core.forecast.markets import Market, form_markets, present_formats
from core.forecast.workers import Workers
from core.results.forecast import GroupForecast
from core.settings.base import BaseSettings

NO_FORECAST = "there is no forecast for these auctions"


class Pseudonyms:
    """Hides the names in a book, so that no sentence that the forecast makes can hold one.

    Its sentences are saved, and go into exports as they are, also where names are coded.
    """

    def __init__(self, book: BidBook) -> None:
        facts = (own for each in book.auctions for own in each.bidder_facts)
        self._bidders = _numbered("bidder", (n for each in book.auctions for n in each.bidders))
        self._groups = _numbered("group", (each.group for each in facts if each.group))
        self.book = replace(book, auctions=tuple(map(self._auction, book.auctions)))

    def of_group(self, name: str) -> str:
        """A group's pseudonym. A name that is no group's stays as it is."""
        return self._groups.get(name, name)

    def revealed(self, groups: Iterable[GroupForecast]) -> tuple[GroupForecast, ...]:
        """The groups under their real names, in a field that the coding of names knows."""
        real = {pseudonym: name for name, pseudonym in self._groups.items()}
        named = (replace(each, group=real.get(each.group, each.group)) for each in groups)
        return tuple(sorted(named, key=lambda each: each.group) if real else named)

    def _auction(self, auction: Auction) -> Auction:
        return replace(
            auction,
            bidders=tuple(self._bidders[name] for name in auction.bidders),
            bidder_facts=tuple(
                replace(own, group=self._groups[own.group]) if own.group else own
                for own in auction.bidder_facts
            ),
        )


def _numbered(kind: str, names: Iterable[str]) -> dict[str, str]:
    """A pseudonym for each name. They sort as the names do."""
    return {name: f"<{kind} {place:06}>" for place, name in enumerate(sorted(set(names)))}


@dataclass(frozen=True, eq=False)
class FittedBook:
    """A book's markets, with the fits that have been made so far."""

    pseudonyms: Pseudonyms
    markets: Sequence[Market]
    results: Mapping[int, FittedMarket | PartFault] = field(default_factory=dict)
    """The fit or the fault of each market that has been tried, by its place in `markets`."""

    @property
    def fitted(self) -> dict[int, FittedMarket]:
        """The markets that have a forecast so far, by their places in `markets`."""
        return {place: own for place, own in self.results.items() if isinstance(own, FittedMarket)}

    @property
    def present(self) -> dict[Format, list[FittedMarket]]:
        """The fitted markets whose security is still sold in their format, by format."""
        own = [each for each in self.fitted.values() if each.market.period.is_present]
        return {
            format: alike
            for format in present_formats(self.markets)
            if (alike := [each for each in own if each.market.format == format])
        }

    def named_securities(self, format: Format) -> tuple[str, ...]:
        """The securities that this format's answer must name, as others are sold in another."""
        own = self.present.get(format, ()) if len(present_formats(self.markets)) > 1 else ()
        return tuple(each.market.security for each in own)

    def note_on(self, place: int) -> str | None:
        """Why a market has no forecast."""
        own = self.results.get(place)
        return own.note if isinstance(own, PartFault) else self.markets[place].note


Stage = Callable[[FittedBook, BaseSettings, Workers], Iterator[FittedBook]]
"""A stage does what is still to do, and yields the book again after each market."""


def unfitted(book: BidBook) -> FittedBook:
    pseudonyms = Pseudonyms(book)
    return FittedBook(pseudonyms, form_markets(pseudonyms.book))


def points(book: FittedBook, settings: BaseSettings, workers: Workers) -> Iterator[FittedBook]:
    due = {
        place: partial(fit_market, market, settings, workers)
        for place, market in enumerate(book.markets)
        if market.note is None and place not in book.results
    }
    return _run_stage(book, "Forecasting", due, workers)


def details(book: FittedBook, _: BaseSettings, workers: Workers) -> Iterator[FittedBook]:
    due = {
        place: partial(with_details, own, workers)
        for place, own in book.fitted.items()
        if not own.efficient
    }
    return _run_stage(book, "Finding bidders' values", due, workers)


def ranges(book: FittedBook, settings: BaseSettings, workers: Workers) -> Iterator[FittedBook]:
    """Find the ranges, unless the settings ask for none. A point whose range fails is withdrawn."""
    due = {
        place: partial(with_range, own, settings, workers)
        for place, own in book.fitted.items()
        if settings.bootstrap and not own.replicates
    }
    return _run_stage(book, "Finding the forecast's range", due, workers)


def begin_further_formats(book: FittedBook, workers: Workers) -> None:
    """Start solving the further formats in the background, beside whatever comes next."""
    by_market = (further_tasks(own, workers.monitor) for own in book.fitted.values())
    workers.begin_early({key: task for each in by_market for key, task in each.items()})


def further_formats(book: FittedBook, _: BaseSettings, workers: Workers) -> Iterator[FittedBook]:
    due = {
        place: partial(with_further_formats, own, workers)
        for place, own in book.fitted.items()
        if own.further is None
    }
    return _run_stage(book, "Comparing the formats", due, workers)


def _run_stage(
    book: FittedBook,
    stage: str,
    due: Mapping[int, Callable[[], FittedMarket | PartFault]],
    workers: Workers,
) -> Iterator[FittedBook]:

    def tried(place: int) -> FittedMarket | PartFault:
        return attempted(due[place], NO_FORECAST)

    parts = [partial(tried, place) for place in due]
    # Closed at once, so that no part goes on after an interruption.
    with closing(workers.together(stage, parts)) as results:
        for result, place in zip(results, due, strict=True):
            book = replace(book, results={**book.results, place: result})
            yield book
