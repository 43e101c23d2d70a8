"""One list of what a reader should know before trusting the results, the worst first."""

from collections.abc import Iterable, Iterator, Sequence

from core.auction import BidBook
from core.caveats.advice import advised
from core.caveats.notes import SET_BY_CAP, WITHIN_A_TICK
from core.caveats.pools import NO_VERDICT
from core.display.benchmarks import notes_by_text, sensitivity_reading
from core.display.cautions import forecast_checks
from core.display.levers import LEVERS, lever_checks
from core.display.remedies import ADD_AUCTIONS, REVIEW_IMPORT, Check, Remedy
from core.display.wording import has_figures
from core.results.forecast import Forecast
from core.study import Diagnostic, Settings, Study
from core.study.parts import asked_settings
from core.study.settings import NO_BOOTSTRAP, SPECS
from core.text.words import counted, listed

BANDS, BOTH = "Benchmarks", "Both"
_MOST_NAMED = 3
_BUTTONS: dict[tuple[str, object], str] = {
    ("pool", "auto"): "Pool Like Auctions",
    ("participation", "known"): "Take Attendance as Known",
    ("securities", "together"): "Pool the Securities",
    ("centre", "level"): "Centre on the Level",
    ("withdrawal", "resampled"): "Let Withdrawals Vary",
    ("method", None): "Use the Usual Method",
    ("max_steps", None): "Lift the Limit",
    ("affiliation", "affiliated"): "Allow for Affiliation",
    ("groups", "size"): "Group Bidders by Size",
    ("bootstrap", Settings.bootstrap): "Measure Sampling Error",
}
# If a test fails, and if it passes. Its figures are on its own page.
_PLAINLY = {
    "independence": (
        "Bidders' bids move together more than chance would have them.",
        "Bidders' bids vary independently, as the estimates assume.",
    ),
    "affiliation": (
        "When one bidder bids high, so do its rivals: their values may be affiliated.",
        "A bidder's high bid says nothing of its rivals', as the estimates assume.",
    ),
    "slopes": (
        "Groups of bidders differ in how fast their values fall with quantity.",
        "No group's values fall faster with quantity than another's.",
    ),
    "winnings": (
        "Winning in one auction changes what a bidder would pay in the next. The figures take each "
        "auction alone, so the true effect of a change may lie outside its range.",
        "There is no sign that winning in one auction changes what a bidder would pay in the next.",
    ),
    "topup": (
        "The estimated values disagree with the bidders' top-up bids.",
        "The estimated values agree with the bidders' top-up bids.",
    ),
}
# The forecast assumes what this tests too. It allows for bids that move together.
_OF_BOTH = ("winnings",)
# By a test that fails, the settings under which its failure does no harm.
_ALLOWED_FOR_BY = {"affiliation": ("affiliation", "affiliated"), "slopes": ("groups", "size")}


def checks(study: Study | None, forecast: Forecast | None, book: BidBook) -> list[Check]:
    """List all checks, the worst first; among equals, those on the answer come first."""
    found = list(_of_forecast(forecast, book)) if forecast else []
    found += _of_study(study) if study else []
    found.sort(key=lambda check: check.subject in (LEVERS, BANDS))
    return _without_contradictions(worst_first(found))


def worst_first(found: Iterable[Check]) -> list[Check]:
    return sorted(found, key=lambda check: (check.is_reassuring, not check.is_serious))


def on_the_answer(found: Iterable[Check]) -> list[Check]:
    return [each for each in found if each.subject not in (LEVERS, BANDS)]


def by_subject(found: Sequence[Check]) -> dict[str, list[Check]]:
    """Group checks under headings, leaving out the headings that have none."""
    parts = {
        "On the answer": on_the_answer(found),
        "On the other levers": [each for each in found if each.subject == LEVERS],
        "On the value bands and the papers' benchmarks, which the answer does not use": [
            each for each in found if each.subject == BANDS
        ],
    }
    return {heading: own for heading, own in parts.items() if own}


def study_checks(study: Study) -> list[Check]:
    return checks(study, study.forecast, study.book)


def checks_headline(found: list[Check]) -> str:
    own = [each for each in on_the_answer(found) if not each.is_reassuring]
    if serious := sum(each.is_serious for each in own):
        return f"The answer has {counted(serious, 'serious doubt')} against it."
    if own:
        cautions = counted(len(own), "caution")
        return f"Nothing serious stands against the answer, but mind {cautions}."
    return "Nothing was found against the answer."


def _of_forecast(forecast: Forecast, book: BidBook) -> Iterator[Check]:
    if has_figures(forecast.whole):
        yield from forecast_checks(forecast, book)
        yield from lever_checks(forecast, book)
        return
    lacks_terms = any(None in (each.format, each.supply) for each in book.auctions)
    remedy = REVIEW_IMPORT if lacks_terms else ADD_AUCTIONS
    yield Check(False, f"There is no forecast. {forecast.whole.note or ''}".strip(), remedy, True)


def _of_study(study: Study) -> Iterator[Check]:
    settings = asked_settings(study)
    if NO_BOOTSTRAP in study.warnings:
        text = "Sampling error is not measured, so ranges are missing or too narrow."
        yield Check(False, text, _setting_remedy(settings, "bootstrap", Settings.bootstrap), True)
    for place, warning in enumerate(study.warnings):
        if place == 0 and any(study.book.excluded):
            yield Check(False, warning, Remedy("See What Is Left Out…", page="edits"))
        elif warning != NO_BOOTSTRAP:
            yield _of_warning(warning, study)
    for each in study.diagnostics:
        if each.outcome in ("passes", "fails", "not-converged"):
            yield _of_diagnostic(each, study)
    if trials := study.sensitivity:
        holds = all(each.verdict in (None, trials[0].verdict) for each in trials)
        remedy = Remedy("See the Trials", page="sensitivity")
        yield Check(holds, sensitivity_reading(trials), remedy, subject=BANDS)
    for note, names in _notes(study).items():
        remedy = Remedy("See the Auctions", page="benchmarks", topic=names[-1])
        yield Check(False, f"{_which_auctions(names, len(study))}: {note}", remedy, subject=BANDS)


def _notes(study: Study) -> dict[str, list[str]]:
    """Map notes to their auctions, joining those on the cap and dropping what a warning says."""
    found: dict[str, list[str]] = {}
    for note, names in notes_by_text(study).items():
        if WITHIN_A_TICK not in note:
            key = f"{SET_BY_CAP} an end of some figures." if note.startswith(SET_BY_CAP) else note
            found.setdefault(key, []).extend(names)
    return found


def _of_warning(warning: str, study: Study) -> Check:
    text, advice = advised(warning)
    remedies = (
        _setting_remedy(asked_settings(study), name, SPECS[name].parse(name, value))
        for name, value in advice
        if name in SPECS
    )
    remedy = next(filter(None, remedies), Remedy("See the Benchmarks", page="benchmarks"))
    return Check(False, text, remedy, NO_VERDICT in warning, BANDS)


def _of_diagnostic(diagnostic: Diagnostic, study: Study) -> Check:
    text, is_met = f"{diagnostic.title}: {diagnostic.reading}", diagnostic.outcome == "passes"
    if diagnostic.name in _PLAINLY and diagnostic.outcome != "not-converged":
        text = _PLAINLY[diagnostic.name][is_met]
    subject = BOTH if diagnostic.name in _OF_BOTH else BANDS
    remedy = Remedy("See the Test", page="diagnostics", topic=diagnostic.name)
    if diagnostic.outcome == "fails" and diagnostic.name in _ALLOWED_FOR_BY:
        name, value = _ALLOWED_FOR_BY[diagnostic.name]
        settings = asked_settings(study)
        if getattr(settings, name) == getattr(Settings, name):
            remedy = _setting_remedy(settings, name, value) or remedy
        elif getattr(settings, name) == value:
            is_met, text = True, f"{text} The settings allow for that."
    return Check(is_met, advised(text).text, remedy, subject=subject)


def _setting_remedy(settings: Settings, name: str, value: object) -> Remedy | None:
    """Make a button that changes one setting; `None` if the setting has that value already."""
    if getattr(settings, name) == value:
        return None
    return Remedy(_BUTTONS.get((name, value), f"Change “{SPECS[name].label}”"), {name: value})


def _without_contradictions(found: list[Check]) -> list[Check]:
    """Drop each remedy that would set a setting differently from a worse check's remedy."""
    wanted: dict[str, object] = {}
    kept = []
    for check in found:
        changes = check.remedy.changes if check.remedy else {}
        agrees = all(wanted.setdefault(name, value) == value for name, value in changes.items())
        kept.append(check if agrees else check._replace(remedy=None))
    return kept


def _which_auctions(names: list[str], total: int) -> str:
    if len(names) <= _MOST_NAMED:
        return f"Auction{'s' * (len(names) > 1)} {listed(names)}"
    some = "All" if len(names) == total else f"{len(names):,} of"
    return f"{some} {total:,} auctions"
