"""Makes the forecast for a book: the points first, and then their ranges."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from core.auction import BidBook, Format
from core.equilibrium.solver import SOLVED_FORMATS
from core.errors import InputError
from core.forecast._assembly import assembled, named_securities
from core.forecast._effects import PolicyTrial
from core.forecast._faults import Fault, attempted
from core.forecast._fitted import PARTS, Fitted
from core.forecast._markets import form_markets
from core.forecast._sweeps import break_even, curves_of
from core.forecast._terms import check_group, forecast_markets, group_names, markets_under
from core.forecast._workers import Workers
from core.forecast.policy import parse_policy
from core.progress import Monitor
from core.results.forecast import Forecast, MarketForecast, PolicyCurve, PolicyEffect
from core.settings import BaseSettings


class Forecaster:
    """It keeps a book's fitted markets, so that policies can be asked of them afterwards.

    `core.study.parts` must name every setting that it reads.
    """

    def __init__(self, book: BidBook, settings: BaseSettings) -> None:
        self._settings, self._workers = settings, Workers(settings.threads)
        self._fitted = Fitted(book, settings, self._workers)
        self._effects: dict[str, tuple[PolicyEffect, ...]] = {}

    def forecast(
        self,
        monitor: Monitor,
        on_point: Callable[[Forecast], None] | None = None,
        on_range: Callable[[Forecast], None] | None = None,
    ) -> Forecast:
        """`on_point` gets it before any range is made, and `on_range` just after. It then still
        lacks the break-even, and the rows of further formats.

        A market that cannot be forecast has a note, and no figures.
        """
        fitted, workers = self._fitted, self._workers
        with workers.heeding(monitor):
            fitted.find_points()
            if on_point is not None:
                on_point(assembled(fitted, self._settings))
            fitted.find_ranges()
            if on_range is not None:
                on_range(assembled(fitted, self._settings))
            fitted.compare_formats()
            forecast = assembled(fitted, self._settings)
            if not fitted.present:
                return forecast
            workers.begin("Finding the break-even", PARTS * len(forecast.wholes))
            whole, *alongside = map(self._with_break_even, forecast.wholes)
        return replace(forecast, whole=whole, alongside=tuple(alongside))

    def with_policies(
        self,
        forecast: Forecast,
        policies: Sequence[str],
        monitor: Monitor,
        *,
        with_curves: bool = True,
        on_change: Callable[[Forecast], None] | None = None,
    ) -> Forecast:
        """This book's forecast with just these policies. What it holds already is not made again.

        `on_change` gets it as points come in, and then as ranges do.
        """
        fitted, workers = self._fitted, self._workers
        trials: dict[str, list[PolicyTrial | PolicyEffect]] = {}

        def keep(text: str) -> None:
            own = (e.effect if isinstance(e, PolicyTrial) else e for e in trials[text])
            self._effects[text] = tuple(own)
            if on_change is not None:
                on_change(self._with_kept(forecast, policies))

        with workers.heeding(monitor):
            for text in unfinished(self.with_known(forecast, policies), policies):
                fitted.find_points()
                for whole in _wholes_under(text, forecast):
                    for trial in self._trials(text, whole.format):
                        trials.setdefault(text, []).append(trial)
                        keep(text)
            for text, own in trials.items() if self._settings.bootstrap else ():
                if open_trials := [each for each in own if isinstance(each, PolicyTrial)]:
                    fitted.find_ranges()
                    workers.begin("Finding the policy's range", PARTS * len(open_trials))
                replicates = {each.inquiry: each.replicates for each in fitted.found.values()}
                for trial in open_trials:
                    trial.find_range(replicates, PARTS)
                    keep(text)
            if with_curves and not forecast.curves:
                fitted.find_points()
                forecast = replace(forecast, curves=self._curves(forecast.whole.format))
        return self._with_kept(forecast, policies)

    def with_known(self, forecast: Forecast, policies: Sequence[str]) -> Forecast:
        """With those of these policies that need no work. The rest of its own are remembered."""
        for text in dict.fromkeys(each.policy for each in forecast.policies):
            own = tuple(each for each in forecast.policies if each.policy == text)
            self._effects.setdefault(text, own)
        return self._with_kept(forecast, policies)

    def _with_kept(self, forecast: Forecast, policies: Sequence[str]) -> Forecast:
        effects = tuple(each for text in policies for each in self._effects.get(text, ()))
        return forecast if effects == forecast.policies else replace(forecast, policies=effects)

    def _with_break_even(self, whole: MarketForecast) -> MarketForecast:
        inquiries = [each.inquiry for each in self._fitted.present[whole.format]]
        work = partial(break_even, inquiries, self._workers, PARTS)
        if isinstance(found := attempted(work, "there is no break-even"), Fault):
            return replace(whole, caveats=(*whole.caveats, found.note))
        return replace(whole, break_even_bidders=found)

    def _trials(self, text: str, observed: Format) -> Iterator[PolicyTrial | PolicyEffect]:
        """Under each format, for the securities that are now sold in the `observed` one."""
        fitted, formats = self._fitted, policy_formats(observed)
        policy = fitted.pseudonyms.policy(parse_policy(text))
        present = [each.inquiry for own in fitted.present.values() for each in own]
        bare = PolicyEffect(
            policy=text,
            answer=MarketForecast(
                security=policy.security,
                securities=() if policy.security else named_securities(fitted, observed),
                format=observed,
                other_format=observed,
                auctions=(),
            ),
        )
        try:
            markets = markets_under(policy, [each.market for each in present], observed)
        except InputError as error:
            # It made sense when it was saved, but the bids have been edited since.
            yield from _without_figures(bare, formats, str(error))
            return
        inquiries = [each for each in present if any(each.market is own for own in markets)]
        self._workers.begin("Trying the policy", PARTS * len(formats))
        made: list[PolicyTrial] = []
        for empty in _without_figures(bare, formats, None):
            terms = empty, policy, inquiries, self._settings, self._workers, PARTS
            made.append(PolicyTrial(*terms, made))
            yield made[-1]

    def _curves(self, observed: Format) -> tuple[PolicyCurve, ...]:
        if not (inquiries := [each.inquiry for each in self._fitted.present.get(observed, ())]):
            return ()
        self._workers.begin("Drawing the curves", PARTS)
        return curves_of(inquiries, policy_formats(observed), self._workers, PARTS)


def unfinished(forecast: Forecast, policies: Sequence[str]) -> list[str]:
    """Those for which it lacks a format's effect, or the range that it has itself."""

    def is_final(answer: MarketForecast) -> bool:
        return not forecast.has_range or bool(answer.note) or math.isfinite(answer.gain_bp.low)

    def expected(text: str) -> int:
        return sum(len(policy_formats(each.format)) for each in _wholes_under(text, forecast))

    final = Counter(each.policy for each in forecast.policies if is_final(each.answer))
    return [text for text in policies if final[text] < expected(text)]


def _wholes_under(text: str, forecast: Forecast) -> Sequence[MarketForecast]:
    """A policy for one security is for the format in which that is sold."""
    if (security := parse_policy(text).security) is None:
        return forecast.wholes
    return [next((e for e in forecast.alongside if security in e.securities), forecast.whole)]


def _without_figures(
    bare: PolicyEffect, formats: Iterable[Format], reason: str | None
) -> Iterator[PolicyEffect]:
    for format in formats:
        yield replace(bare, answer=replace(bare.answer, other_format=format, note=reason))


def make_forecast(
    book: BidBook,
    settings: BaseSettings,
    *,
    monitor: Monitor,
    on_point: Callable[[Forecast], None] | None = None,
) -> Forecast:
    return Forecaster(book, settings).forecast(monitor, on_point)


def policy_formats(observed: Format) -> list[Format]:
    """Those under which a policy is tried, with today's first."""
    return list(dict.fromkeys([observed, *SOLVED_FORMATS]))


def check_policy(text: str, book: BidBook) -> None:
    """Raises `InputError` with the reason, if it makes no sense for this book.

    The reason may name groups, so both are given as the user sees them: coded, if names are.
    """
    policy, markets = parse_policy(text), forecast_markets(form_markets(book))
    check_group(policy, markets)
    markets_under(policy, markets)


def policy_choices(book: BidBook) -> tuple[list[str], list[str]]:
    """The securities and the groups that a policy can name."""
    markets = forecast_markets(form_markets(book))
    return [each.security for each in markets], group_names(markets)
