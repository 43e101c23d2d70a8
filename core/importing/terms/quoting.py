"""What the bids' numbers mean: the kind of quote and its scale, the currency, and the unit."""

import re
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import cast

from core.auction import Quote, Quoting, Terms
from core.importing.findings import Log
from core.importing.layout.fields import Field
from core.importing.meaning.mixtures import quote_named
from core.importing.meaning.statements import Statement
from core.importing.parsing.records import Records
from core.importing.recipe import Recipe
from core.importing.sheet import Percent
from core.importing.steps.lines import Step
from core.importing.words.headers import QUOTED_ROLES, RANGE_ROLES, meaning, price_unit
from core.importing.words.hints import says
from core.importing.words.money_words import Money, money_in
from core.importing.words.rule_words import RULE_ROLES

# Rates all below the small one may be fractions, and those above the large one basis points.
SMALL_RATE, _LARGE_RATE = 0.2, 90
_LEAST_POINTS = 20
_AMOUNTS = (
    *("quantity", "supply", "awarded", "noncompetitive", "withdrawn_supply"),
    *("topup_awarded", "topup_entitlement", *RANGE_ROLES, *RULE_ROLES),
)
_SUBUNITS = re.compile(r"(?i)\b(cents?|centimes?|ct|pence|rappen)\b")


def settle_quoting(
    tables: Sequence[Records],
    fact_tables: Sequence[Records],
    said: Sequence[Statement],
    recipe: Recipe,
    log: Log,
) -> Quoting:
    """Work out how the bids are quoted, and turn rates in basis points into percent."""
    money = _settle_money([*tables, *fact_tables], said, recipe, log)
    headers = [price_header(records) for records in tables]
    quote = _quote(headers, said, recipe, log)
    if quote != "price":
        for records, header in zip(tables, headers, strict=True):
            _scale_rates(records, header, quote, said, recipe, log)
        for records in (*tables, *fact_tables):
            others = (f for role in QUOTED_ROLES[1:] for f in records.fields.get(role, ()))
            _from_points([field for field in others if _is_in_points(field.label)])
    for each in said if recipe.side == "sale" else ():
        if says(each.text, "buy_back") and (each.is_constant or not each.table):
            message = f"'{each.text}' suggests that the auctioneer buys, but it is taken to sell."
            log.add("warning", message, each.place, option="side", kind="signs of a buy-back")
    has_coupon = recipe.coupon or any("coupon" in each.fields for each in (*tables, *fact_tables))
    if has_coupon and quote == "yield":
        _flag_odd_coupons((*tables, *fact_tables), said, recipe, log)
    return Quoting(
        quote=quote,
        side=recipe.side,
        per=recipe.per or (price_unit(headers[0].text) if quote == "price" else None),
        day_basis=recipe.day_basis,
        tick=recipe.tick,
        currency=money.currency,
        unit=money.unit,
    )


def are_near_par(steps: Sequence[Step]) -> bool:
    quotes = [step.quote for step in steps[:10_000] if step.quote is not None]
    return sum(50 < quote < 150 for quote in quotes) > 0.9 * len(quotes)


def per_hundred_of_face(
    quoting: Quoting, steps: Sequence[Step], terms: Iterable[Terms], log: Log
) -> Quoting:
    """Take prices as per 100, if they are near 100 and are for debt with a stated currency."""
    is_debt = quoting.currency and any(each.days or each.bond for each in terms)
    if quoting.quote != "price" or quoting.per or not (is_debt and are_near_par(steps)):
        return quoting
    log.add("note", "Prices are read as per 100 of face value.", option="per")
    return replace(quoting, per=100.0)


def _flag_odd_coupons(
    tables: Sequence[Records], said: Sequence[Statement], recipe: Recipe, log: Log
) -> None:
    if not (recipe.first_coupon or any("first_coupon" in each.fields for each in tables)):
        for each in (e for e in said if says(f"{e.header} {e.text}", "odd_coupon")):
            text = each.header or each.text
            message = f"'{text}' may mean an odd first coupon, but all are priced as regular."
            log.add("warning", message, each.place, option="first_coupon", role="first_coupon")


def price_header(records: Records) -> Statement:
    table, column = records.body.table, records.fields["price"][0]
    return Statement(table.described("price"), table.header_place(column.columns[0]))


def _quote(
    headers: Sequence[Statement], said: Sequence[Statement], recipe: Recipe, log: Log
) -> Quote:
    header, place = headers[0].text, headers[0].place
    stated = next((each for each in said if each.is_constant and quote_named(each.text)), None)
    unnamed = quote_named(stated.text) if stated else "price"
    quotes = [meaning(each.text).quote or unnamed for each in headers]
    if stated and (not meaning(header).quote or quotes[0] == "rate"):
        quotes = [unnamed if each == "rate" else each for each in quotes]
        stated.heed("Kind of quote")
    quote = recipe.quote or cast(Quote, quotes[0])
    if margin := next((each for each in headers if says(each.text, "margin")), None):
        message = (
            f"'{margin.text}' is a margin over another rate, and no price follows from it alone. "
        )
        if recipe.quote is None:
            message += "Add that rate to it in the file, or say how to read it as it stands."
        else:
            message += f"It is read as the whole {quote}, so prices and money are only a guide."
        log.add("warning" if recipe.quote else "question", message, margin.place, option="quote")
    elif recipe.quote is None and len(set(quotes)) > 1:
        ways = " and ".join(sorted(set(map(str, quotes))))
        message = f"The tables quote bids in different ways: {ways}."
        log.add("question", message, place, option="quote")
    elif recipe.quote is None and quote == "rate":
        is_chosen = "price" in recipe.columns
        message = (
            f"'{header}' may be a yield, of which the lowest wins a sale, or a repo rate, of "
            f"which the highest does.{' It is read as a repo rate.' if is_chosen else ''}"
        )
        log.add("warning" if is_chosen else "question", message, place, option="quote")
    elif recipe.quote is None and quote == "price" and _is_in_points(header):
        message = f"'{header}' is in basis points, so it may be a yield or a rate, and no price."
        log.add("question", message, place, option="quote")
    elif recipe.quote is None and quote != "price":
        log.add("note", f"The bids are read as {quote}s.", place, option="quote")
    for each in said if quote != "price" and not margin else ():
        if says(each.text, "floating"):
            message = f"'{each.text}': if the bids are margins, they are not priced as such."
            log.add("warning", message, each.place, option="quote", kind="floating rates")
    return quote


def _scale_rates(
    records: Records,
    header: Statement,
    quote: Quote,
    said: Sequence[Statement],
    recipe: Recipe,
    log: Log,
) -> None:
    fields, rows = records.fields["price"], list(records.bid_indices())
    every = {(type(value), value) for f in fields for value in map(f.values.__getitem__, rows)}
    bare = [v for kind, v in every if isinstance(v, int | float) and kind is not Percent]
    if recipe.rates == "bp":
        _from_points(fields)
    if recipe.rates or not bare:
        return
    largest, typical = max(bare, key=abs), abs(statistics.median(bare))
    is_marked = "%" in header.text or len(bare) < sum(isinstance(v, float | int) for _, v in every)
    in_notes = [e for e in said if says(e.text, "basis_points") and typical >= _LEAST_POINTS]
    if _is_in_points(header.text) or (in_notes and not is_marked):
        source = header if _is_in_points(header.text) else in_notes[0]
        source.heed("Unit of the rates")
        message = f"The rates are read as basis points: {largest:g} is {largest / 100:g}%."
        log.add("note", message, source.place, option="rates")
        _from_points(fields)
    elif typical > _LARGE_RATE or (typical >= _LEAST_POINTS and _are_whole(bare) and not is_marked):
        message = f"The rates are all large: {largest:g} may mean {largest:g}% or basis points."
        is_asked = typical > _LARGE_RATE and quote != "rate" and not is_marked
        log.add("question" if is_asked else "warning", message, header.place, option="rates")
    elif not is_marked and 0 < abs(largest) < SMALL_RATE:
        message = f"The rates are all small: {largest:g} may mean {largest:g}% or {largest:.2%}."
        log.add("warning" if quote == "rate" else "question", message, header.place, option="rates")


def _is_in_points(header: str) -> bool:
    """Whether a header says basis points. Alone, "pb" or "bp" is as likely the bid price."""
    return len(header) > 2 and says(header, "basis_points")


def _are_whole(numbers: Sequence[float]) -> bool:
    return all(number == int(number) for number in numbers)


def _from_points(fields: Sequence[Field]) -> None:
    for field in fields:
        field.values = [
            Percent(f"{value / 100:.15g}") if type(value) in (int, float) else value
            for value in field.values
        ]


def _settle_money(
    tables: Sequence[Records], said: Sequence[Statement], recipe: Recipe, log: Log
) -> Money:
    """Return the currency and the unit that headers such as "Amount (EUR m)" state.

    Amounts are never converted, so headers that disagree are reported and give nothing. Where the
    unit is in doubt there is no currency either, or millions would pass for euros.
    """
    headers = [records.body.table.described(role) for records in tables for role in _AMOUNTS]
    rules = (records.fields.get(role, ()) for records in tables for role in RULE_ROLES)
    headers += [field.label for fields in rules for field in fields if field.from_block]
    for each in (each for each in said if each.is_constant and any(money_in(each.text))):
        is_unit = says(each.header, "unit") and not any(money_in(own).unit for own in headers)
        if is_unit or (says(each.header, "currency") and not money_in(" ".join(headers)).currency):
            headers.append(each.text)
            each.heed("Currency or unit")
    stated = {header: money_in(header) for header in headers if header}
    currencies = {own.currency: header for header, own in stated.items() if own.currency}
    units = {own.unit: header for header, own in stated.items() if own.unit}
    price = tables[0].body.table.described("price")
    if not (currencies or _SUBUNITS.search(price)) and (of_price := money_in(price).currency):
        currencies = {of_price: price}
    for what, found in (("currencies", currencies), ("units", units)):
        if len(found) > 1:
            first, second, *_ = found.values()
            message = f"'{first}' and '{second}' are in different {what}, and are not converted."
            log.add("warning", message, tables[0].body.table.sheet.place())
    unclear = [header for header, own in stated.items() if own.has_unclear_unit]
    if unclear and not (units or recipe.unit):
        message = f"The unit of '{unclear[0]}' is not understood, so money is given in that unit."
        log.add("warning", message, tables[0].body.table.sheet.place(), option="unit")
    is_in_doubt = (unclear or units) and len(units) != 1 and not recipe.unit
    currency = next(iter(currencies)) if len(currencies) == 1 and not is_in_doubt else None
    unit = next(iter(units)) if len(units) == 1 else None
    return Money(recipe.currency or currency, recipe.unit or unit)
