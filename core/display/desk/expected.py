"""An auction's result beside what was foretold for it."""

import numpy as np

from core.desk.planning.plan import STOP_OUT, Plans
from core.desk.record import Record
from core.display.desk.measures import Measure, measure_of
from core.results.tables.desk import MEASURES
from core.text.numbers import span
from core.text.words import capitalised, listed

NOUNS = {"cover": "cover", "tail": "tail", "spread": "spread", STOP_OUT: "stop-out"}


def shown_measure(name: str, record: Record) -> tuple[Measure, float]:
    """Return a plan's measure as readers see it, and the factor from the plan's unit to theirs."""
    if name != STOP_OUT:
        return measure_of(MEASURES[name], record), 1.0
    shown = MEASURES["stop_out_yield" if record.gauge.is_converted else "stop_out_quote"]
    return measure_of(shown, record), 0.01 if record.gauge.in_points else 1.0


def expected_ranges(plans: Plans, place: int) -> dict[str, list[float]]:
    """Return each figure's foretold median and range, by its name in the auction report."""
    found = {}
    for name, ends in plans.foretold_for(place).items():
        measure, factor = shown_measure(name, plans.record)
        found[measure.name] = (factor * np.array(ends)).tolist()
    return found


def expectation_sentence(plans: Plans, place: int) -> str:
    """Say which results missed their foretold ranges; empty with no plan or no result."""
    record, outside, said = plans.record, plans.unexpected_in(place), []
    if not (foretold := plans.foretold_for(place)) or np.isnan(record.figures["sold"][place]):
        return ""
    for name in outside:
        measure, factor = shown_measure(name, record)
        actual, (median, *ends) = record.figures[measure.name][place], foretold[name]
        side = "above" if actual > factor * median else "below"
        expected = span(measure.text(factor * each) for each in ends)
        said.append(
            f"the {NOUNS[name]} ({measure.text(actual)}) lay {side} the expected {expected}"
        )
    if said:
        return f"{capitalised(listed(said))}. One figure in ten is expected to miss its range."
    known = (name for name in foretold if np.isfinite(plans.figure(name)[place]))
    nouns = listed([NOUNS[each] for each in known])
    return f"The {nouns} lay within what its size and earlier auctions foretold." * bool(nouns)
