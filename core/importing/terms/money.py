"""The currency and the unit of amounts, as headers such as "Amount (EUR m)" state them."""

import re
from collections.abc import Sequence

from core.importing.findings import Log
from core.importing.meaning.statements import StatedFact
from core.importing.parsing.records import Records
from core.importing.recipe import Recipe
from core.importing.words.headers import RANGE_ROLES
from core.importing.words.marks import says
from core.importing.words.money_words import Money, money_in
from core.importing.words.rule_words import RULE_ROLES

_AMOUNTS = (
    *("quantity", "supply", "awarded", "noncompetitive", "withdrawn_supply"),
    *("topup_awarded", "topup_entitlement", *RANGE_ROLES, *RULE_ROLES),
)
_SUBUNITS = re.compile(r"(?i)\b(cents?|centimes?|ct|pence|rappen)\b")


def settle_money(
    tables: Sequence[Records], said: Sequence[StatedFact], recipe: Recipe, log: Log
) -> Money:
    """Amounts are never converted, so headers that disagree are reported and give nothing.

    Where the unit is in doubt there is no currency either, or millions would pass for euros.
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
    return Money(
        recipe.currency
        or (next(iter(currencies)) if len(currencies) == 1 and not is_in_doubt else None),
        recipe.unit or (next(iter(units)) if len(units) == 1 else None),
    )
