"""Bids of a sum of money, for a supply in units, become the units that the sum buys."""

import re
from collections.abc import Sequence
from dataclasses import replace

from core.auction import Quoting
from core.importing.findings import Log
from core.importing.parsing.records import Records
from core.importing.recipe import Recipe
from core.importing.steps.lines import Step
from core.importing.words.headers import priced_thing
from core.importing.words.hints import says
from core.importing.words.money_words import measure_in, money_in
from core.importing.words.vocabulary import words

_OPTION = "amounts"


def buy_units(
    tables: Sequence[Records],
    fact_tables: Sequence[Records],
    steps: Sequence[Step],
    quoting: Quoting,
    recipe: Recipe,
    log: Log,
) -> Quoting:
    """Turn quantities that are sums of money into units, and return the quoting that results."""
    supplies = [f.label for each in (*tables, *fact_tables) for f in each.fields.get("supply", ())]
    if not (steps and _are_money(tables[0], supplies, steps[0], quoting, recipe, log)):
        return quoting
    if quoting.quote != "price":
        message = "Sums of money become units only where prices are bid."
        log.add("error", message, steps[0].quantity_place, option=_OPTION)
        return quoting
    # Millions of money buy single shares, but millions of face value.
    is_in_full = not quoting.per and not any(money_in(label).unit for label in supplies)
    scale = quoting.price_unit * ((quoting.unit or 1) if is_in_full else 1)
    for step in steps:
        if step.quote is not None and step.quote > 0:
            step.quantity = float(f"{step.quantity * scale / step.quote:.12g}")
        else:
            message = "A sum of money becomes units only at a price above zero."
            log.add("error", message, step.price_place, option=_OPTION)
    message = (
        "The amounts are sums of money. Each is read as the units that it buys at its own price, "
        "although it would buy more at a lower one."
    )
    log.add("warning", message, steps[0].quantity_place, option=_OPTION)
    for records in tables:
        if any(money_in(own.label).currency for own in records.fields.get("awarded", ())):
            del records.fields["awarded"]
            log.add("note", "The awards are sums of money too, and are not checked.")
    return replace(quoting, unit=None) if is_in_full else quoting


def _are_money(
    records: Records,
    supplies: Sequence[str],
    first: Step,
    quoting: Quoting,
    recipe: Recipe,
    log: Log,
) -> bool:
    if recipe.amounts:
        return recipe.amounts == "money"
    price, amount = map(records.body.table.described, ("price", "quantity"))
    thing = "" if quoting.per else priced_thing(price)
    in_units = [label for label in supplies if _counts(label, thing)]
    has_currency = any(money_in(word).currency for word in amount.split())
    is_sum = has_currency and not says(amount, "face") and not measure_in(amount)
    if quoting.quote != "price" or not (is_sum and (thing or in_units)):
        return False
    if not (thing and in_units):
        other = price if thing else in_units[0]
        message = f"'{amount}' is in money, but '{other}' is about units."
        message += " Is each bid a sum to spend?"
        log.add(log.doubt, message, first.quantity_place, option=_OPTION)
    return bool(thing and in_units)


def _counts(label: str, thing: str) -> bool:
    """Whether a supply's label says that it is a number of things, and no money."""
    names_it = thing and re.search(rf"\b{words(thing)[0]}", " ".join(words(label)))
    return not money_in(label).currency and bool(
        names_it or measure_in(label) or says(label, "things")
    )
