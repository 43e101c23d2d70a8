import json
import shutil
from dataclasses import replace

import pytest

from core.auction import Edits
from core.cli.main import main
from core.errors import InputError
from core.estimation.cohort import Cohort
from core.importing import Recipe, Source
from core.importing.edits import with_correction
from core.importing.reading import load
from core.progress import Monitor
from core.project import Project, Scenario
from core.project.refreshing import Change, apply_refresh, plan_refresh
from core.storage import open_project, save_project
from core.study import Settings, WhatIf, run_study, with_diagnostics
from tests.helpers import random_bids, read, text_file, workbook
from tests.projects import plain

HEADER = ("auction", "date", "security", "bidder", "price", "quantity", "supply", "format")
QUICK = Settings(bootstrap=6, ex_ante_draws=10, threads=1)


def rows_of(weeks, kinds=("bill", "bond")):
    return [
        (f"{kind}{week}", f"2025-01-{week + 10}", kind, name, price, quantity, 9, format)
        for week in weeks
        for kind, format in zip(kinds, ("discriminatory", "uniform"), strict=False)
        for name, steps in random_bids(2 * week + (kind == "bond")).items()
        for price, quantity in steps
    ]


def book(rows, name="bids.csv", header=HEADER):
    lines = (",".join("" if cell is None else str(cell) for cell in r) for r in (header, *rows))
    return text_file("\n".join(lines), name)


def project_of(source, settings=QUICK, **choices):
    project = Project(readings=[read(source, **choices)], scenarios=[Scenario(settings=settings)])
    return project.revised(study=run_study(project.book(), settings))


def corrected(source, *changes):
    (sheet,), recipe = load([source], Recipe(), Monitor()), Recipe()
    for change in changes:
        recipe = with_correction(recipe, sheet, *change, numeric=True)
    return Project(readings=[read(source, corrections=recipe.corrections)])


def lines_after(refresh):
    return sorted(line for each in apply_refresh(refresh).readings for line in each.lines)


@pytest.fixture
def estimated(monkeypatch):
    """The auctions that are estimated from here on."""
    names = set()

    class Watched(Cohort):
        def __init__(self, members, *rest):
            names.update(each.as_read.name for each in members)
            super().__init__(members, *rest)

    monkeypatch.setattr("core.study.run.Cohort", Watched)
    return names


@pytest.mark.parametrize(
    ("changes", "repooled"),
    [
        ({"pool": "all"}, {"bill0", "bill1", "bill2"}),
        ({"pool": "own", "bootstrap": 0}, set()),
        ({"pool": "window", "window": 2, "uncertainty": "jackknife"}, {"bill2"}),
    ],
)
def test_it_equals_a_fresh_import_and_estimates_only_what_differs(
    tmp_path, estimated, changes, repooled
):
    settings, later = replace(QUICK, **changes), book(rows_of(range(3)) + rows_of([3], ["bill"]))
    save_project(project_of(book(rows_of(range(3))), settings), tmp_path / "a.stopout")
    fresh = project_of(later, settings)
    estimated.clear()
    refresh = plan_refresh(open_project(tmp_path / "a.stopout"), later)
    assert (refresh.new, refresh.changed, refresh.missing) == (("bill3",), (), ())
    assert (set(refresh.reuse.repooled), estimated) == (repooled, set())
    study = apply_refresh(refresh).scenario.study
    assert estimated == {"bill3", *repooled} == set(study) - set(refresh.reuse.kept)
    assert plain(study) == plain(fresh.scenario.study)
    assert [each.auction for each in study.results] == list(study.book.auctions)


def test_a_study_too_large_to_store_is_estimated_again(monkeypatch, estimated):
    monkeypatch.setattr("core.study.run._MOST_BYTES_STORED", 0)
    project = project_of(book(rows_of([0])), replace(QUICK, pool="own"))
    estimated.clear()
    refresh = plan_refresh(project, book(rows_of([0, 1])))
    assert refresh.reuse.not_stored == ("bill0", "bond0")
    apply_refresh(refresh)
    assert len(estimated) == 4


def test_the_same_bids_compute_nothing_even_in_another_order(estimated):
    project = project_of(book(rows := rows_of(range(2))))
    estimated.clear()
    same, sorted_anew = (plan_refresh(project, book(own)) for own in (rows, rows[::-1]))
    assert (same.is_up_to_date, sorted_anew.is_up_to_date) == (True, False)
    for refresh in (same, sorted_anew):
        assert apply_refresh(refresh).scenario.study is project.scenario.study
    assert not estimated


def test_corrected_lines_and_terms_are_reported_with_what_they_were():
    rows = [("A", "Ann", 10, 5, 8), ("A", "Ann", 9, 4, 8), ("A", "Bo", 9, 2, 8)]
    later = [("A", "Ann", 10, 6, 7), ("A", "Ann", 8, 4, 7), ("A", "Cy", 9, 1, 7)]
    header, same = ("auction", "bidder", "price", "quantity", "supply"), ("C", "Bo", 7, 1, 3)
    project = Project(readings=[read(book([*rows, ("B", "Bo", 9, 1, 3), same], header=header))])
    refresh = plan_refresh(project, book([*later, same], header=header))
    assert refresh.changes == (
        Change("A", "", "Supply", "8", "7"),
        Change("A", "Ann", "Line changed", "5 at 10", "6 at 10"),
        Change("A", "Ann", "Line changed", "4 at 9", "4 at 8"),
        Change("A", "Bo", "Line removed", "2 at 9", ""),
        Change("A", "Cy", "Line added", "", "1 at 9"),
    )
    assert (refresh.changed, refresh.missing) == (("A",), ("B",))
    assert "1 auction would leave the project" in refresh.losses[0]


def test_scenarios_and_codes_are_kept_and_each_gets_the_results_that_it_had(tmp_path):
    project = project_of(book(rows_of(range(3))))
    project = project.revised(study=with_diagnostics(project.scenario.study))
    line = project.readings[0].lines[-1]
    edits = Edits(excluded_auctions="bill0", excluded_lines=[line], groups={"B1": "large"})
    other = Scenario(name="Other", edits=edits, policies=("supply_factor=2",))
    project = replace(project, scenarios=[project.scenario, other], coded_names=True)
    codes = project.bidder_codes()
    for week, gone, newcomer in ((3, "B0", "Anew"), (4, "", "Bnew")):
        rows = [row for row in rows_of(range(week + 1)) if row[3] != gone]
        rows.append((*rows[-1][:3], newcomer, *rows[-1][4:]))
        save_project(apply_refresh(plan_refresh(project, book(rows))), tmp_path / "a.stopout")
        project = open_project(tmp_path / "a.stopout")
    assert project.bidder_codes() == {**codes, "Bnew": "X06"}
    assert project.scenarios[1] == other
    assert project.scenario.study.diagnostics
    assert project.scenario.study.forecast is None


def test_exclusions_follow_an_auction_whose_name_grows():
    header = HEADER[1:]
    first = [row[1:] for row in rows_of(range(2), ["bill"])]
    project = Project(readings=[read(book(first, header=header))]).revised(
        edits=Edits(excluded_auctions="2025-01-11"), what_ifs={"2025-01-11": WhatIf(supply=3)}
    )
    bond = [row[1:] for row in rows_of([1]) if row[2] == "bond"]
    refresh = plan_refresh(project, book(first + bond, header=header))
    assert refresh.changes == (
        Change("2025-01-11 bill", "", "Name", "2025-01-11", "2025-01-11 bill"),
    )
    after = apply_refresh(refresh)
    assert list(after.book()) == ["2025-01-10", "2025-01-11 bond"]
    assert list(after.scenario.what_ifs) == ["2025-01-11 bill"]


def test_an_excluded_line_that_was_corrected_is_pointed_out():
    project = Project(readings=[read(book(rows := rows_of([0])))])
    project = project.revised(edits=Edits(excluded_lines=project.readings[0].lines[:1]))
    refresh = plan_refresh(project, book([(*rows[0][:5], 77, *rows[0][6:]), *rows[1:]]))
    assert any("leaves out 1 line that the file no longer has" in str(w) for w in refresh.warnings)


@pytest.mark.parametrize("step", [1, -1])
def test_corrections_follow_their_rows(step):
    rows, added = rows_of([1]), rows_of([0])
    slip = [*rows[:2], (*rows[2][:4], "1x", *rows[2][5:]), rows[3], *rows[3:]]
    project = corrected(book(slip), (3, 4, str(rows[2][4])), (5, None))
    refresh = plan_refresh(project, book((added + slip)[::step], "later.csv"))
    assert (refresh.changed, refresh.losses) == ((), ())
    assert lines_after(refresh) == sorted(read(book(added + rows)).lines)


def test_a_correction_is_dropped_once_the_file_is_put_right():
    rows = rows_of([0])
    project = corrected(book([rows[0], *rows]), (2, None))
    refresh = plan_refresh(project, book(rows))
    assert (refresh.changed, refresh.losses) == ((), ())
    assert lines_after(refresh) == sorted(read(book(rows)).lines)


def test_a_correction_never_passes_to_an_equal_row_of_another_auction():
    header = ("auction", "bidder", "price", "quantity")
    rows = [("A", "Ann", 10, 5), (None, "Bo", 9, 400), (None, "Cy", 8, 1)]
    later = [rows[0], (None, "Bo", 9, 3), rows[2], ("B", "Di", 10, 5), rows[1], (None, "Ed", 8, 1)]
    (sheet,) = load([source := book(rows, header=header)], Recipe(), Monitor())
    recipe = with_correction(Recipe(fill_down=True), sheet, 2, 3, "4", numeric=True)
    project = Project(readings=[read(source, **vars(recipe))])
    refresh = plan_refresh(project, book(later, header=header))
    assert ("B", "Bo", 9, 400) in lines_after(refresh)
    assert "1 correction made on import would be dropped" in refresh.losses[0]
    assert "cell D3" in refresh.losses[0]


def test_a_header_row_follows_and_a_new_sheet_is_not_passed_over_in_silence():
    first, second = ([HEADER, *rows_of([week])] for week in (0, 1))
    reading = read(workbook({"Jan": first, "Old": second}), sheets="Jan", header_row=1)
    later = workbook({"Jan": [("Bids",), *first], "Old": second, "Feb": [("Bids",), *second]})
    refresh = plan_refresh(Project(readings=[reading]), later)
    assert (refresh.new, refresh.changed) == ((), ())
    assert refresh.losses[0].endswith("1 new sheet: 'Feb'.")
    chosen = {"sheets": ["Jan", "Feb"]}
    refresh = plan_refresh(Project(readings=[reading]), later, choices=chosen)
    assert (refresh.new, refresh.losses) == (("bill1", "bond1"), ())


def test_a_supply_that_was_typed_and_a_finer_tick_are_pointed_out():
    rows = [row[:6] for row in rows_of([0], ["bill"])]
    project = Project(readings=[read(book(rows, header=HEADER[:6]), supply=9)])
    later = book([*rows, ("bill1", "2025-01-11", "bill", "B0", 10.5, 1)], header=HEADER[:6])
    said = " ".join(map(str, plan_refresh(project, later).warnings))
    assert "entered for the import: supply 9." in said
    assert "The tick changes from 1 to 0.5" in said


def test_with_several_imports_a_file_replaces_its_own_and_absorbs_additions():
    parts = rows_of(range(2)), rows_of([2]), rows_of([5])
    project = Project(readings=[read(book(own, f"{n}.csv")) for n, own in enumerate(parts)])
    refresh = plan_refresh(project, book(rows_of([5, 6]), "any.csv"))
    assert [each.sources[0].name for each in apply_refresh(refresh).readings] == [
        *("0.csv", "1.csv", "any.csv")
    ]
    refresh = plan_refresh(project, book(rows_of(range(4)), "any.csv"))
    assert (refresh.new, refresh.changed, refresh.missing) == (("bill3", "bond3"), (), ())
    assert len(apply_refresh(refresh).readings) == 2
    with pytest.raises(InputError, match=r"bill2, which the project has from 1\.csv"):
        plan_refresh(project, book(parts[0] + rows_of([2], ["bill"]), "0.csv"))
    with pytest.raises(InputError, match="not a later copy of any"):
        plan_refresh(project, book(rows_of([9]), "other.csv"))
    with pytest.raises(InputError, match="does not say where"):
        plan_refresh(project)


@pytest.fixture
def job(tmp_path):
    """A saved project, and its bid file."""
    (bids := tmp_path / "bids.csv").write_bytes(book(rows_of(range(2))).data)
    save_project(project_of(Source.from_path(bids)), path := tmp_path / "a.stopout")
    return path, bids


def test_the_command_refreshes_in_place_from_where_the_file_was(job, capsys):
    path, bids = job
    before = path.read_bytes()
    assert main(["refresh", str(path)]) == 0
    assert "up to date with bids.csv" in capsys.readouterr().out
    bids.write_bytes(book(rows_of(range(3))).data)
    assert main(["refresh", str(path), "--dry-run", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["new"] == ["bill2", "bond2"]
    assert path.read_bytes() == before
    assert main(["refresh", str(path), "--out", str(out := path.with_suffix(".json"))]) == 0
    assert len(open_project(path).scenario.study) == 6
    assert len(json.loads(out.read_text())["auctions"]) == 6


WEEKS = rows_of(range(4))


def renamed(row):
    return (*row[:3], row[3].replace("B3", "B9"), *row[4:])


@pytest.mark.parametrize(
    ("rows", "loss"),
    [
        pytest.param([r for r in WEEKS if r[3] == "B0"], "3 of the 4 bidders", id="filtered"),
        pytest.param(
            [(*r[:4], r[4] + 9, *r[5:]) for r in WEEKS], "steps that were bid", id="other"
        ),
        pytest.param([(*r[:5], 1000 * r[5], *r[6:]) for r in WEEKS], "steps that were", id="units"),
        pytest.param(list(map(renamed, WEEKS)), "under another name", id="renamed"),
        pytest.param([(*r[:6], 5, r[7]) for r in WEEKS], "“Supply” would be lost", id="supply"),
        pytest.param(WEEKS + [(*r[:3], f"{r[3]}x", *r[4:]) for r in WEEKS], "gain", id="doubled"),
    ],
)
def test_a_large_loss_or_change_of_old_bids_stops_the_command(tmp_path, capsys, rows, loss):
    (bids := tmp_path / "bids.csv").write_bytes(book(WEEKS).data)
    save_project(Project(readings=[read(Source.from_path(bids))]), path := tmp_path / "a.stopout")
    before = path.read_bytes()
    bids.write_bytes(book(rows).data)
    assert main(["refresh", str(path)]) == 3
    assert loss in capsys.readouterr().err
    assert path.read_bytes() == before
    assert main(["refresh", str(path), "--force"]) == 0
    assert path.read_bytes() != before


def test_one_auction_replaced_in_a_long_book_is_a_loss_and_a_few_corrections_are_none():
    rows = rows_of(range(20))
    project = Project(readings=[read(book(rows))])
    replaced = [(*r[:4], r[4] + 9 * (r[0] == "bond7"), *r[5:]) for r in rows]
    [loss] = plan_refresh(project, book(replaced)).losses
    assert "Most of the bids in 1 auction" in loss
    assert "bond7" in loss
    corrections = [(*r[:5], r[5] + (place % 30 == 0), *r[6:]) for place, r in enumerate(rows)]
    split = [(*r[:5], part, *r[6:]) for r in rows for part in (0.25, r[5] - 0.25)]
    for later in (corrections, split, rows[1:]):
        refresh = plan_refresh(project, book(later))
        assert (bool(refresh.changes), refresh.losses) == (True, ())


def test_a_folder_that_has_moved_still_finds_its_file(job, tmp_path):
    (folder := tmp_path / "moved").mkdir()
    path, bids = (shutil.move(each, folder) for each in job)
    assert main(["refresh", path]) == 0
    assert open_project(path).readings[0].sources[0].path == bids


@pytest.mark.parametrize(
    ("rows", "status", "said", "remedy"),
    [
        (rows_of([1, 2]), 3, "2 auctions would leave", "--force"),
        (
            [*rows_of(range(2)), (*rows_of([1])[0][:4], None, 1, 9, "discriminatory")],
            2,
            "--blank-price",
            "--blank-price=skip",
        ),
    ],
)
def test_a_refresh_that_fails_or_would_lose_something_changes_nothing(
    job, capsys, rows, status, said, remedy
):
    path, bids = job
    before = path.read_bytes()
    bids.write_bytes(book(rows).data)
    assert main(["refresh", str(path)]) == status
    assert said in capsys.readouterr().err
    assert path.read_bytes() == before
    assert main(["refresh", str(path), remedy]) == 0
    assert open_project(path).readings[0].sources[0].data == bids.read_bytes()


def test_the_command_spells_out_a_control_character_in_a_name(tmp_path, capsys):
    rows = [(f"{row[0]}\x1b[2J", *row[1:]) for row in WEEKS]
    (bids := tmp_path / "bids.csv").write_bytes(book(rows).data)
    save_project(Project(readings=[read(Source.from_path(bids))]), path := tmp_path / "a.stopout")
    bids.write_bytes(book([row for row in rows if not row[0].startswith("bond1")]).data)
    assert main(["refresh", str(path)]) == 3
    for text in capsys.readouterr():
        assert "bond1[U+001B][2J" in text
