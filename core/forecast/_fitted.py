"""A book's markets, fitted when they are first needed, and then kept."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from core.auction import BidBook, Format
from core.forecast._answer import Effect, details
from core.forecast._curves import fitted_values
from core.forecast._details import formats_of, interpretations_of
from core.forecast._faults import Fault, attempted
from core.forecast._markets import Market, form_markets, present_formats
from core.forecast._pseudonyms import Pseudonyms
from core.forecast._range import Replicates, format_variants, replicates_of
from core.forecast._readings import Inquiry
from core.forecast._situations import form_situations
from core.forecast._workers import Workers
from core.results.forecast import FittedValues, MarketForecast
from core.settings import BaseSettings

PARTS = 100
"""Progress is counted in so many parts for each market."""
_NO_FORECAST = "there is no forecast for these auctions"
_NO_EQUILIBRIUM = (
    "The solver found no equilibrium for the values fitted to these bids, so there is no forecast. "
    "More auctions, with more varied bids, may give one."
)


class Found(NamedTuple):
    inquiry: Inquiry
    details: MarketForecast
    values: Mapping[str, FittedValues]
    replicates: Replicates = ()
    """Once the range is made."""
    is_compared: bool = False
    """Whether the details have a row for every format."""

    @property
    def effect(self) -> Effect:
        """The other format's."""
        inquiry = self.inquiry
        assert inquiry.chosen is not None
        variants = format_variants(inquiry, self.replicates) if self.replicates else None
        return Effect(inquiry, inquiry.chosen.effects, variants)


class Fitted:
    """What was finished before a cancellation is not done again."""

    def __init__(self, book: BidBook, settings: BaseSettings, workers: Workers) -> None:
        self._book, self._settings, self._workers = book, settings, workers
        self._tried: dict[int, Found | Fault] = {}

    @cached_property
    def pseudonyms(self) -> Pseudonyms:
        return Pseudonyms(self._book)

    @cached_property
    def markets(self) -> list[Market]:
        return form_markets(self.pseudonyms.book)

    @property
    def found(self) -> dict[int, Found]:
        """By place in `markets`, those that have a forecast so far."""
        return {place: own for place, own in self._tried.items() if isinstance(own, Found)}

    @property
    def present(self) -> dict[Format, list[Found]]:
        """Of those, the ones whose security is now sold in that format."""
        own = [each for each in self.found.values() if each.inquiry.market.period.is_present]
        return {
            format: alike
            for format in present_formats(self.markets)
            if (alike := [each for each in own if each.inquiry.market.format == format])
        }

    def note_on(self, place: int) -> str | None:
        """Why a market has no forecast."""
        own = self._tried.get(place)
        return own.note if isinstance(own, Fault) else self.markets[place].note

    def find_points(self) -> None:
        able = [place for place, market in enumerate(self.markets) if market.note is None]
        if left := [place for place in able if place not in self._tried]:
            self._workers.begin("Forecasting", PARTS * len(left))
        for place in left:
            self._tried[place] = attempted(partial(self._point, self.markets[place]), _NO_FORECAST)

    def find_ranges(self) -> None:
        """Unless the settings ask for none. A point whose range fails is withdrawn."""
        is_asked = self._settings.bootstrap
        left = {p: own for p, own in self.found.items() if is_asked and not own.replicates}
        if left:
            self._workers.begin("Finding the forecast's range", PARTS * len(left))
        for place, own in left.items():
            self._tried[place] = attempted(partial(self._ranged, own), _NO_FORECAST)

    def compare_formats(self) -> None:
        """Adds the rows of the formats that the answer does not rest on."""
        left = {p: own for p, own in self.found.items() if not own.is_compared}
        if left:
            self._workers.begin("Comparing the formats", PARTS * len(left))
        for place, own in left.items():
            found = attempted(partial(self._compared, own), "a further format is not compared")
            if isinstance(found, Fault):
                found = replace(own.details, caveats=(found.note,))
            self._tried[place] = own._replace(details=found, is_compared=True)

    def _point(self, market: Market) -> Found | Fault:
        workers, seed, most_steps = self._workers, self._settings.seed, self._settings.max_steps
        [situations] = workers.run([partial(form_situations, market, seed, most_steps)], PARTS / 10)
        inquiry = Inquiry(market, situations, workers)
        inquiry.choose(0.8 * PARTS)
        if inquiry.chosen is None:
            return Fault(_NO_EQUILIBRIUM)
        reading = inquiry.chosen.reading
        tasks: list[Callable[[], Any]] = [partial(details, inquiry, seed)]
        tasks += [partial(fitted_values, each, reading, workers.monitor) for each in situations]
        own, *values = workers.run(tasks, PARTS / 10)
        groups, readings = self.pseudonyms.revealed(own.groups), interpretations_of(inquiry)
        curves = {name: curves for each in values for name, curves in each.items()}
        return Found(inquiry, replace(own, groups=groups, interpretations=readings), curves)

    def _ranged(self, own: Found) -> Found:
        replicates = replicates_of(own.inquiry, self._settings.seed, self._workers, PARTS)
        widened = replace(own.details, interpretations=interpretations_of(own.inquiry))
        return own._replace(details=widened, replicates=replicates)

    def _compared(self, own: Found) -> MarketForecast:
        own.inquiry.compare(0.9 * PARTS)
        [formats] = self._workers.run([partial(formats_of, own.inquiry)], PARTS / 10)
        return replace(own.details, formats=formats)
