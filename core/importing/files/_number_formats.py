"""What an Excel number format makes of a number."""

import re
from datetime import date
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from core.importing.sheet import Cell, FaultyCell, as_shown
from core.importing.words.money_words import currency_in

# The East Asian and Thai dates and times, whose spelling a file leaves to the reader's locale.
_LOCAL_DATES = (*range(27, 37), *range(50, 59), *range(71, 82))
BUILT_IN: dict[int, str] = {
    **BUILTIN_FORMATS,
    **dict.fromkeys(_LOCAL_DATES, "yyyy-mm-dd"),
    **dict.fromkeys((67, 68), "0%"),
}


def formatted(number: float, number_format: str, from_1904: bool) -> Cell:
    if not shows_time(number_format):
        return as_shown(number, number_format)
    try:
        epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        moment = from_excel(number, epoch, timedelta=is_timedelta_format(number_format))
    except (OverflowError, ValueError):
        return FaultyCell.error("#VALUE!")
    return moment if isinstance(moment, date) else str(moment)


@lru_cache(maxsize=2**10)
def currency_shown(number_format: str) -> str | None:
    """Return the currency that a number format shows, such as the € of [$€-407]."""
    return currency_in(re.sub(r"\[\$([^]-]*)[^]]*]|\\", r"\1", number_format.partition(";")[0]))


@lru_cache(maxsize=2**10)
def shows_time(number_format: str) -> bool:
    # The word for "General" may be in the writer's language, and then has a date's letters.
    return number_format.lower() not in ("standard", "estándar") and is_date_format(number_format)
