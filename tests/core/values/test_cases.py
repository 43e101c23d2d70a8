import json
from collections import defaultdict

import numpy as np
import pytest

from core.study import result_tables, run_study
from core.study.settings import parse_settings
from resources import KNOWN_ANSWER
from tests.helpers import DATA, read

CASES = [*sorted(DATA.glob("cases/*.json")), KNOWN_ANSWER.with_suffix(".json")]


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_the_cases_with_exact_answers(path):
    case = json.loads(path.read_text())
    book = read(path.with_suffix(".csv"), format=case["format"]).book
    settings = parse_settings(f"{key}={value}" for key, value in case["settings"].items())
    rows = result_tables(run_study(book, settings))[case["table"]]
    errors = defaultdict(list)
    for row, expected in zip(rows, case["rows"], strict=True):
        assert row["bidder"] == expected.pop("bidder")
        for key, value in expected.items():
            assert (row[key] is None) == (value is None)
            errors[key] += [] if value is None else [abs(row[key] - value)]
    if case["settings"]["method"] == "marginal":
        # The tolerance is for prices. A value's quantity is a weighted centre, and lots are 10.
        assert max(errors.pop("quantity")) < 1
    for own in errors.values():
        assert np.mean(np.array(own) <= case["tolerance"]) >= case["share_within"]
