from dataclasses import replace

import numpy as np
import pytest

from core.auction import Edits
from core.errors import InputError
from core.project import Project
from core.study import Settings, WhatIf, result_tables, run_study, what_if
from tests.helpers import book_of, read, workbook
from tests.projects import bid_rows, whole_project

QUICK = Settings(bootstrap=0, ex_ante_draws=0)
BIDS = {"A": [(12, 4), (10, 4)], "B": [(11, 6)], "C": [(9, 5)]}


def test_exclusions_give_what_an_edited_file_gives():
    header, *rows = bid_rows("ABCDE")
    reading = read(workbook([header, *rows]))
    edits = Edits(excluded_auctions="T1", excluded_bidders="C", excluded_lines=reading.lines[:1])
    by_hand = read(workbook([header, *(r for r in rows[1:] if r[0] != "T1" and r[2] != "C")]))
    study = run_study(Project(readings=[reading]).book(edits), QUICK)
    assert result_tables(study) == result_tables(run_study(by_hand.book, QUICK))
    assert any("1 auction, 1 bidder" in warning for warning in study.warnings)


def test_one_of_two_equal_lines_can_be_left_out_but_not_every_bid():
    project = Project(readings=[read("bidder,price,quantity\nA,9,5\nA,9,5\n")])
    (auction,) = project.book(Edits(excluded_lines=project.readings[0].lines[:1])).auctions
    assert auction.quantity(auction.lots).tolist() == [5]
    with pytest.raises(InputError, match="every bid"):
        project.book(Edits(excluded_bidders="A"))


def test_other_settings_void_a_study_and_another_name_does_not():
    assert whole_project().revised(settings=QUICK).scenario.study is None
    assert whole_project().revised(name="New").scenario.study is not None
    with pytest.raises(InputError, match="already a scenario"):
        whole_project().revised(name="Grouped")


@pytest.mark.parametrize(
    ("format", "change", "stop_out", "sold", "revenue"),
    [
        ("discriminatory", WhatIf(supply=7.5), 11, 7.5, 4 * 12 + 3.5 * 11),
        ("uniform", WhatIf(supply=16), 9, 16, 16 * 9),
        ("discriminatory", WhatIf(reserve=10.5), 10.5, 10, 4 * 12 + 6 * 11),
    ],
)
def test_bids_held_fixed_clear_as_by_hand(format, change, stop_out, sold, revenue):
    result = run_study(book_of(BIDS, supply=12, format=format), QUICK).results[0]
    own = what_if(result, change)[0]
    assert own.held == "bids"
    assert (own.stop_out, own.sold, own.revenue) == pytest.approx((stop_out, sold, revenue))


def test_values_held_fixed_give_the_truthful_price_at_the_actual_terms():
    study = whole_project().scenario.study
    for result, row in zip(study.results, result_tables(study)["auctions"], strict=True):
        _, low, high = what_if(result, WhatIf())
        expected = row["truthful_price_low"], row["truthful_price_high"]
        assert (low.stop_out, high.stop_out) == pytest.approx(expected)


def test_values_held_fixed_sell_to_the_highest_values():
    result = whole_project().scenario.study.results[0]
    bands = result.values
    quarters = np.repeat(bands.low, np.rint(4 * (bands.end - bands.start)).astype(int))
    for supply in (1, 4, 9, 15):
        expected = np.sort(quarters)[::-1][4 * supply - 1]
        assert what_if(result, WhatIf(supply=supply))[1].stop_out == pytest.approx(expected)


def test_codes_stay_when_auctions_are_added():
    project = whole_project()
    more = read("bidder,price,quantity,supply\nNew,9,5,6\nGüneş Bank,8,5,6\n")
    codes = replace(project, readings=(*project.readings, more)).bidder_codes()
    assert codes == project.bidder_codes() | {"New": "X06"}
