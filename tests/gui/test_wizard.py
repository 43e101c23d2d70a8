from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication

from gui.wizard._values_dialog import ValuesDialog
from tests.gui.driving import (
    answering,
    choose,
    column_of,
    go_to_review,
    import_and_run,
    press,
    start_import,
    type_in,
    wait_for,
)
from tests.helpers import DATA, real_file

MESSY = DATA / "messy"
ODD = "when,who,p,q,supply\n{0},A,9,5,6\n{0},B,8,5,6\n"


def listed(findings):
    return [findings.list.item(row).text() for row in range(findings.list.count())]


def test_a_missing_file_is_named_and_blocks_the_way(qtbot, window, tmp_path):
    wizard = start_import(qtbot, window, tmp_path / "gone.xlsx")
    assert "gone.xlsx was not found" in wizard.problem.text.text()
    assert not wizard.next.isEnabled()


def test_the_format_must_be_stated(qtbot, window):
    wizard = start_import(qtbot, window, MESSY / "clean.csv")
    press(qtbot, wizard, wizard.next)
    press(qtbot, wizard, wizard.next)
    assert not wizard.next.isEnabled()
    assert wizard.rules.editors["per"].text() == "100"


def test_columns_are_pointed_out_once_and_remembered_next_month(qtbot, window, tmp_path):
    for month in ("May", "June"):
        (tmp_path / f"{month}.csv").write_text(ODD.format(month))
    wizard = start_import(qtbot, window, tmp_path / "May.csv")
    press(qtbot, wizard, wizard.next)
    assert "The bidder column is missing" in listed(wizard.columns.findings)[0]
    assert not wizard.next.isEnabled()
    for role, text in (("auction", "A: when"), ("bidder", "B: who"), ("price", "C: p")):
        choose(qtbot, wizard.draft.runner, wizard.columns.roles[role], text)
    menu = wizard.columns.cells.role_menu(3)
    next(action for action in menu.actions() if action.text() == "Quantity").trigger()
    wait_for(qtbot, wizard.draft.runner)
    assert wizard.columns.cells.model.headerData(3, Qt.Orientation.Horizontal) == "D\nQuantity"
    go_to_review(qtbot, wizard)
    wizard.review.save_recipe(str(tmp_path / "recipe.json"))
    press(qtbot, wizard, wizard.next)

    with answering("Don't Save"):
        wizard = start_import(qtbot, window, tmp_path / "June.csv")
    assert wizard.draft.book["June"].format == "discriminatory"
    press(qtbot, wizard, wizard.files.remembered.button)
    assert wizard.draft.book is None
    wizard.files.load_recipe(str(tmp_path / "recipe.json"))
    wait_for(qtbot, wizard.draft.runner)
    assert wizard.draft.book["June"].bidders == ("A", "B")


def test_a_bad_cell_is_shown_corrected_and_recorded(qtbot, window):
    wizard = start_import(qtbot, window, MESSY / "refused-error-cell-C7.xlsx")
    go_to_review(qtbot, wizard)
    cells = wizard.review.cells
    assert not wizard.next.isEnabled()
    assert cells.isVisible()
    assert (cells.grid.currentIndex().row(), cells.value.text()) == (6, "#N/A")
    type_in(qtbot, cells.value, "98.495")
    wait_for(qtbot, wizard.draft.runner)
    press(qtbot, wizard, wizard.next)
    (reading,) = window.document.project.readings
    assert reading.lines[5][1:] == ("Bank 007", 98.495, 1750)
    assert [(c.row, c.column, c.value) for c in reading.recipe.corrections] == [(6, 2, 98.495)]


def test_a_bad_row_is_left_out_and_put_back(qtbot, window):
    wizard = start_import(qtbot, window, MESSY / "refused-negative-amount-D9.xlsx")
    go_to_review(qtbot, wizard)
    press(qtbot, wizard, wizard.review.cells.leave_out)
    assert "46 bid lines" in wizard.review.counts.text()
    assert column_of(wizard.review.left_out, "Why") == ["left out by you"]
    press(qtbot, wizard, wizard.review.cells.leave_out)
    assert not wizard.next.isEnabled()


def test_a_question_is_answered_and_a_slip_put_right_beside_their_findings(qtbot, window, tmp_path):
    rows = [
        f"03/04/25,{name},{price},1,3"
        for name, price in zip("ABCDE", (99.1, 99.2, 9915, 99, 99.3), strict=True)
    ]
    (path := tmp_path / "bids.csv").write_text(
        "\n".join(["date,bidder,price,quantity,supply", *rows])
    )
    wizard = start_import(qtbot, window, path)
    go_to_review(qtbot, wizard)
    findings = wizard.review.findings
    assert findings.form.editors["date_order"].isVisible()
    choose(qtbot, wizard.draft.runner, findings.form.editors["date_order"], "Day, month")
    findings.list.setCurrentRow(0)
    press(qtbot, wizard, findings.suggestion)
    assert wizard.draft.reading.lines[2] == ("2025-04-03", "C", 99.15, 1)


def test_a_sheet_can_be_unticked(qtbot, window):
    wizard = start_import(qtbot, window, MESSY / "sheet-per-auction.xlsx")
    wizard.files.tree.topLevelItem(0).child(1).setCheckState(0, Qt.CheckState.Unchecked)
    qtbot.waitUntil(lambda: bool(wizard.draft.recipe.sheets) and wizard.draft.is_current)
    assert [auction.name for auction in wizard.draft.book.auctions] == ["2025-03-13", "2025-03-27"]


def test_files_are_dropped_and_cells_pasted(qtbot, window):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(MESSY / "wide.xlsx"))])
    held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *held))
    wait_for(qtbot, window.importing.wizard.draft.runner)
    assert len(window.importing.wizard.draft.reading.lines) == 47
    window.importing.wizard.reject()

    QGuiApplication.clipboard().setText("Bieter\tKurs\tBetrag\r\nA\t9,5\t1.000\r\n")
    window.welcome.buttons["Paste Bids"].click()
    wait_for(qtbot, window.importing.wizard.draft.runner)
    assert window.importing.wizard.draft.reading.lines == [("1", "A", 9.5, 1000)]


def test_auctions_are_added_to_those_that_are_open(qtbot, window, tmp_path):
    import_and_run(qtbot, window, MESSY / "clean.csv")
    (path := tmp_path / "April.csv").write_text(
        "bidder,price,quantity,supply\nA,98,5,6\nB,97,5,6\n"
    )
    import_and_run(qtbot, window, path, adding=True)
    assert list(window.document.results) == ["2025-03-13", "2025-03-20", "2025-03-27", "April"]

    wizard = start_import(qtbot, window, MESSY / "wide.xlsx", adding=True)
    go_to_review(qtbot, wizard)
    assert "already an auction called 2025-03-13" in listed(wizard.review.findings)[0]
    assert not wizard.next.isEnabled()


def test_the_iso_new_england_offers_import_through_the_wizard(qtbot, window):
    wizard = start_import(qtbot, window, real_file("iso-ne-offers.csv"))
    wizard.draft.choose("side", "procurement")
    go_to_review(qtbot, wizard, format="Uniform")
    assert wizard.review.counts.text().startswith("24 auctions, 108 bidders")
    assert "1,200,255.9 bid in all" in wizard.review.counts.text()
    press(qtbot, wizard, wizard.next)
    assert "supply is not known" in window.workspace.banner.text.text()


def test_the_review_shows_the_tick_and_takes_another(qtbot, window):
    wizard = start_import(qtbot, window, DATA / "edge/round-shifted.csv")
    go_to_review(qtbot, wizard)
    review, field = wizard.review, wizard.review.tick_form.editors["tick"]
    assert "tick of 0.5 is inferred from only 2 different prices" in review.tick.text()
    assert field.placeholderText() == "automatic: 0.5"
    type_in(qtbot, field, "0.2")
    wait_for(qtbot, wizard.draft.runner)
    assert listed(review.findings)[0].startswith("Cell C3: The quote 99.51 is not on the grid")
    assert not wizard.next.isEnabled()
    type_in(qtbot, field, "0.01")
    wait_for(qtbot, wizard.draft.runner)
    assert review.tick.text() == "The tick is 0.01, as you set it."
    press(qtbot, wizard, wizard.next)
    assert window.document.book.tick == 0.01
    assert "tick 0.01" in window.standing.text()


def test_a_typed_award_limit_is_checked_and_shown_in_the_review(qtbot, window, tmp_path):
    (path := tmp_path / "bids.csv").write_text(
        "Format,Modified Dutch\nSupply,10\n\nBidder,Price,Amount\nA,9,8\nB,8,5\nC,7,5\n"
    )
    wizard = start_import(qtbot, window, path)
    press(qtbot, wizard, wizard.next)
    press(qtbot, wizard, wizard.next)
    type_in(qtbot, wizard.rules.editors["award_limit"], "half")
    assert "The award limit must be" in wizard.problem.text.text()
    type_in(qtbot, wizard.rules.editors["award_limit"], "50%")
    wait_for(qtbot, wizard.draft.runner)
    go_to_review(qtbot, wizard)
    assert wizard.review.rules.text().startswith("Hybrid format")
    assert "at most 50% of the supply. It cuts 1 bid." in wizard.review.rules.text()


def tick_only(qtbot, wizard, text):
    (dialog,) = (each for each in wizard.findChildren(ValuesDialog) if each.isVisible())
    dialog.none.click()
    dialog.search.setText(text)
    dialog.all.click()
    dialog.accept()
    wait_for(qtbot, wizard.draft.runner)


def test_a_question_about_a_column_is_settled_by_choosing_rows_or_ignoring_it(qtbot, window):
    wizard = start_import(qtbot, window, DATA / "office/buy-and-sell.csv")
    go_to_review(qtbot, wizard)
    review = wizard.review
    assert not wizard.next.isEnabled()
    press(qtbot, wizard, review.findings.column_buttons.buttons["ignore"])
    assert (len(wizard.draft.reading.lines), column_of(review.unused.table, "Use")) == (
        4,
        ["Ignored"],
    )

    review.cells.grid.setCurrentIndex(review.cells.model.index(1, 1))
    press(qtbot, wizard, review.cells.choose_rows)
    tick_only(qtbot, wizard, "buy")
    assert wizard.draft.recipe.keep == {"Side": ("Buy",)}
    assert column_of(review.left_out, "Why") == ["left out by you, by 'Side'"] * 2
    assert wizard.next.isEnabled()


def test_a_column_in_question_splits_the_auctions_or_signs_the_prices(qtbot, window, tmp_path):
    (path := tmp_path / "bids.csv").write_text(
        "Bidder,Price,Amount,Zone,Dr/Cr\nA,9,1,N,D\nB,8,1,N,C\nA,9,2,S,D\nB,8,2,S,D\n"
    )
    wizard = start_import(qtbot, window, path)
    go_to_review(qtbot, wizard)
    buttons = wizard.review.findings.column_buttons.buttons
    press(qtbot, wizard, buttons["split"])
    press(qtbot, wizard, buttons["negative"])
    tick_only(qtbot, wizard, "C")
    assert [line[::2] for line in wizard.draft.reading.lines] == [
        ("N", 9),
        ("N", -8),
        ("S", 9),
        ("S", 8),
    ]


def test_findings_of_one_kind_are_folded_together(qtbot, window, tmp_path):
    (path := tmp_path / "bids.csv").write_text("Bidder,Price,Amount\n" + "A,x,1\n" * 5)
    wizard = start_import(qtbot, window, path)
    go_to_review(qtbot, wizard)
    findings = wizard.review.findings
    assert listed(findings)[1] == "Show 4 more like this"
    findings.list.setCurrentRow(1)
    findings.list.itemActivated.emit(findings.list.item(1))
    assert [text[:7] for text in listed(findings)[:5]] == [f"Cell B{row}" for row in range(2, 7)]


def test_the_british_frequency_offers_import_without_their_withdrawn_rows(qtbot, window):
    wizard = start_import(qtbot, window, real_file("neso-dynamic-containment-2020-21.csv"))
    press(qtbot, wizard, wizard.next)
    choose(qtbot, wizard.draft.runner, wizard.columns.roles["price"], "Availability Fee")
    wizard.draft.choose("side", "procurement")
    go_to_review(qtbot, wizard)
    assert wizard.review.counts.text().startswith("190 auctions, 13 bidders, 3,173 bid lines")
    assert len(wizard.draft.reading.left_out) == 489
    assert sum(each.severity == "warning" for each in wizard.draft.reading.findings) < 10


def test_facts_that_are_not_understood_are_settled_once(qtbot, window, tmp_path):
    text = (
        "Format,uniform\nTarjolla,{}\nKerroin,1.3\nKulut,0.2\n\nBank,Price,Amount\nA,9,5\nB,8,5\n"
    )
    for month, supply in (("May", 6), ("June", 7)):
        (tmp_path / f"{month}.csv").write_text(text.format(supply))
    wizard = start_import(qtbot, window, tmp_path / "May.csv")
    for _ in range(3):
        press(qtbot, wizard, wizard.next)
    findings = wizard.review.findings
    assert ("'Tarjolla' is 6" in listed(findings)[0], wizard.next.isEnabled()) == (True, False)
    next(a for a in findings.fact_buttons.roles.actions() if a.text() == "Supply").trigger()
    wait_for(qtbot, wizard.draft.runner)
    assert findings.fact_buttons.ignore_all.text() == "Ignore All 2"
    press(qtbot, wizard, findings.fact_buttons.ignore_all)
    assert wizard.draft.book.auctions[0].supply == 6
    wizard.draft.remember()
    wizard.reject()
    later = start_import(qtbot, window, tmp_path / "June.csv")
    qtbot.waitUntil(lambda: later.draft.is_remembered and later.draft.is_current)
    assert later.draft.book.auctions[0].supply == 7
