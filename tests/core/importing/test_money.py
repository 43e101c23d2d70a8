"""The currency and the unit of amounts."""

import pytest

from core.errors import InputError
from core.importing import combine
from tests.helpers import read, said, workbook


def reading_of(amount, price="Price", auction="A", **choices):
    rows = [("Auction", "Bidder", price, amount), (auction, "B", 99, 5)]
    return read(workbook(rows), columns={"price": "C", "quantity": "D"}, **choices)


def money_of(reading):
    return reading.book.quoting.currency, reading.book.quoting.unit


@pytest.mark.parametrize(
    ("header", "currency", "unit"),
    [
        ("Amount bid (EUR m)", "EUR", 1e6),
        ("Amount (€bn)", "EUR", 1e9),
        ("Nominal, USD millions", "USD", 1e6),
        ("Betrag (Mio. EUR)", "EUR", 1e6),
        ("Montant (Md€)", "EUR", 1e9),
        ("Betrag in TEUR", "EUR", 1e3),
        ("Volume (MSEK)", "SEK", 1e6),
        ("Amount, GBPm", "GBP", 1e6),
        ("amount_eur_mn", "EUR", 1e6),
        ("Amount (£'000)", "GBP", 1e3),
        ("Tutar (Milyon TL)", "TRY", 1e6),
        ("Amount (₹ crore)", "INR", 1e7),
        ("응찰금액(억원)", "KRW", 1e8),
        ("Amount ($m)", "$", 1e6),
        ("Valor (R$ milhões)", "BRL", 1e6),
        ("Amount (PLN)", "PLN", None),
        ("Amount", None, None),
        ("ALL BIDS AMOUNT", None, None),
        ("3M bill amount", None, None),
        ("Volume (m3)", None, None),
        ("Quantity (MW)", None, None),
        ("Amount (multiples of 1,000)", None, None),
        ("Monto (miles de millones de COP)", None, None),
        ("Monto (mil millones)", None, None),
        ("Amount (EUR or USD)", None, None),
    ],
)
def test_a_header_gives_only_what_it_states_without_doubt(header, currency, unit):
    assert money_of(reading_of(header)) == (currency, unit)


def test_the_prices_currency_serves_unless_they_are_in_cents():
    assert money_of(reading_of("MW", price="Price (GBP/MW)")) == ("GBP", None)
    assert money_of(reading_of("kg", price="Price (CHF cents per kg)")) == (None, None)


def test_the_users_choice_comes_first():
    assert money_of(reading_of("Amount (EUR m)", currency=" czk", unit=1e3)) == ("CZK", 1e3)


def test_headers_that_disagree_are_reported():
    reading = read("bidder,price,Amount (EUR m),Amount offered (EUR bn)\nB,99,5,1\n")
    assert money_of(reading) == (None, None)
    assert "are in different units, and are not converted" in said(reading)
    assert "is not understood" in said(reading_of("Monto (miles de millones de COP)"))
    assert money_of(reading_of("Monto (miles de millones de COP)", unit=1e9)) == ("COP", 1e9)


def test_imports_in_different_money_are_not_joined():
    first = reading_of("Amount (EUR m)")
    joined = combine([reading_of("Amount", auction="B"), first])
    assert (joined.quoting.currency, joined.quoting.unit) == ("EUR", 1e6)
    with pytest.raises(InputError, match="currency is USD, but that of those already open is EUR"):
        combine([first, reading_of("Amount (USD m)", auction="B")])
