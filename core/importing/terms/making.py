"""Facts and choices become each auction's terms."""

import math
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.auction import BidderFacts, BidLine, Quoting, Terms
from core.auction.book import UNNAMED
from core.auction.formats import HYBRID
from core.importing.findings import Log, first_few
from core.importing.recipe import Recipe
from core.importing.sheet import Place
from core.importing.terms._draft import TermsDraft
from core.importing.terms._indexation import index_ratios
from core.importing.terms._maturity import time_to_maturity
from core.importing.terms.conventions import Conventions
from core.importing.terms.facts import Facts, Stated
from core.importing.terms.rules import limit_fields
from core.importing.words.headers import MARKET_ROLES, RANGE_ROLES
from core.importing.words.hints import says
from core.importing.words.rule_words import LIMIT, LOT
from core.text.words import listed

_AS_STATED = ("format", "supply", *RANGE_ROLES, "reserve", *MARKET_ROLES, "security")
_FEWEST_TO_FORECAST = 8


def make_terms(
    names: Sequence[str],
    facts: Facts,
    lines: Sequence[BidLine],
    conventions: Mapping[str, Conventions],
    quoting: Quoting,
    recipe: Recipe,
    log: Log,
) -> dict[str, Terms]:
    unpriced: dict[str, list[BidLine]] = defaultdict(list)
    quotes: dict[str, list[float]] = defaultdict(list)
    for line in lines:
        if line.quote is None:
            unpriced[line.auction].append(line)
        else:
            quotes[line.auction].append(line.quote)
    awarded: dict[str, list[float]] = defaultdict(list)
    for (auction, _), stated in facts.bidders.items():
        if "awarded" in stated:
            awarded[auction].append(stated["awarded"].value)
    if recipe.supply_from_awards and not awarded:
        message = "The supply is to be the sum of awards, but there is no column of awards."
        log.add("error", message, role="awarded")

    terms, ratios = {}, index_ratios(conventions, facts, recipe, log)
    for name in names:
        draft = TermsDraft(name, facts.auctions[name], conventions[name], quoting, recipe, log)
        values = draft.values
        if recipe.supply_from_awards or draft.take_amount_sold(awarded[name]):
            parts = [*awarded[name], values.get("withdrawn_supply", 0)]
            if awarded[name] and "awarded" not in facts.bidders.get((name, UNNAMED), ()):
                parts += [line.quantity for line in unpriced[name] if line.bidder == UNNAMED]
            values["supply"] = math.fsum(parts) or None
        elif unpriced[name] and draft.is_supply_competitive():
            values["supply"] = math.fsum([values["supply"], *(e.quantity for e in unpriced[name])])
        limit = facts.rules.settled(LIMIT, name, recipe._limit)
        lot = facts.rules.settled(LOT, name, recipe.award_lot)
        if quoting.quote != "price" and quotes[name]:
            draft.match_scales(statistics.median(quotes[name]))
        draft.settle_dates()
        days, bond = time_to_maturity(draft)
        draft.requote(days, bond)
        draft.check_range()
        as_stated: dict[str, Any] = {key: values.get(key) for key in _AS_STATED}
        terms[name] = Terms(
            **as_stated,
            **limit_fields(limit, values.get("supply"), log),
            award_lot=lot.value if lot else None,
            mean_decimals=recipe.mean_decimals if values.get("format") == HYBRID.name else None,
            withdrawn_supply=values.get("withdrawn_supply"),
            date=values["date"],
            tenor=_tenor(draft.stated.get("tenor")),
            days=days,
            bond=bond,
            index_ratio=ratios.get(name),
            covariates={
                key.partition(":")[2]: value
                for key, value in values.items()
                if key.startswith("covariate:")
            },
        )
    if recipe.mean_decimals is not None and all(e.mean_decimals is None for e in terms.values()):
        log.add("warning", "No auction is hybrid, so the rounding of the mean has no effect.")
    _flag_lacking(terms, log)
    _flag_shared_supply(names, facts, log)
    return terms


def _tenor(stated: Stated | None) -> str | None:
    """Return the tenor's name. A bare number takes its header's unit, as in "Tenor (years)"."""
    if stated is None or not re.fullmatch(r"[\d.,]+", stated.value):
        return stated and stated.value
    units = (each for each in ("years", "months", "weeks") if says(stated.label, each))
    return f"{stated.value}-{unit[:-1]}" if (unit := next(units, None)) else stated.value


def make_bidder_facts(
    facts: Facts, terms: Mapping[str, Terms], log: Log
) -> dict[tuple[str, str], BidderFacts]:
    found = {
        owner: BidderFacts(**{k: v.value for k, v in stated.items() if k != "noncompetitive"})
        for owner, stated in facts.bidders.items()
    }
    for owner, rule in facts.rules.own_limits(terms).items():
        limit = limit_fields(rule, terms[owner[0]].supply, log)
        found[owner] = replace(found.get(owner, BidderFacts()), **limit)
    return found


def flag_options_without_bids(facts: Facts, lines: Sequence[BidLine], log: Log) -> None:
    bidders = {(line.auction, line.bidder) for line in lines}
    for (auction, bidder), stated in facts.bidders.items():
        options = (stated.get(role) for role in ("topup_awarded", "topup_entitlement"))
        own = next((each for each in options if each and each.value), None)
        if own and (auction, bidder) not in bidders:
            message = f"{bidder} has no bid in auction {auction}, so its option is not counted."
            log.add("warning", message, own.place, kind="options without bids")


def _flag_shared_supply(names: Sequence[str], facts: Facts, log: Log) -> None:
    """Warn where one stated supply is taken for that of each of several securities."""
    sharing: dict[tuple[Place, object], list[str]] = defaultdict(list)
    for name in names:
        stated = facts.auctions[name]
        if "supply" in stated and {"security", "split"} & set(stated):
            day = stated["date"].value if "date" in stated else None
            sharing[stated["supply"].place, day].append(name)
    for (place, _), own in sharing.items():
        if len(own) > 1:
            message = f"This supply is taken to be that of each of {listed(own[:5])}."
            log.add("warning", message, place, role="supply", kind="supplies that auctions share")


def _flag_lacking(terms: dict[str, Terms], log: Log) -> None:
    """Report what the answer depends on, and the files do not give."""
    for what in ("supply", "format"):
        lacking = [name for name, each in terms.items() if getattr(each, what) is None]
        shown = first_few(lacking)
        if what == "supply" and _are_undecided([terms[name] for name in lacking], terms.values()):
            message = f"The amount is not yet decided for: {shown}. The ladder shows the choices."
            log.add("note", message)
        elif 0 < len(lacking) < len(terms):
            log.add("warning", f"The {what} is not known for: {shown}.", option=what)
        elif lacking and log.is_heard:
            message = f"No {what} is given, so the auctions cannot be cleared or estimated."
            log.add("warning", message, option=what)
    if _needs_tenor(terms.values()):
        message = (
            "The securities have neither tenors nor maturities, so it is not known which are alike."
        )
        log.add("note", message, role="tenor")
    if log.is_heard and _needs_reference(terms.values()):
        message = (
            "No column is read as the market's price or yield at the time of the auction. Without "
            "it there is no spread, and the forecast is less sure."
        )
        log.add("note", message, role="reference")


def _are_undecided(lacking: Collection[Terms], terms: Collection[Terms]) -> bool:
    """Whether all the auctions that lack a supply are on the last day, and have a range."""
    last = max((each.date for each in terms if each.date), default=None)
    return bool(lacking) and all(each.date == last and each.supply_max for each in lacking)


def _needs_tenor(terms: Collection[Terms]) -> bool:
    """Whether many auctions lack a tenor, and each security is sold too seldom to stand alone."""
    sold = Counter(each.security for each in terms if not (each.days or each.tenor))
    return sold.total() >= _FEWEST_TO_FORECAST > max(sold.values())


def _needs_reference(terms: Collection[Terms]) -> bool:
    """Whether a run of auctions sells debt, which has a market, and none has a reference."""
    has_market = len(terms) >= _FEWEST_TO_FORECAST and any(each.days for each in terms)
    return has_market and all(each.reference is None for each in terms)
