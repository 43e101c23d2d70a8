"""What a user does with the window."""

from PySide6.QtCore import Qt

PATIENCE = 180_000


def wait_for(qtbot, runner):
    qtbot.waitUntil(lambda: not runner.busy, timeout=PATIENCE)


def start_import(qtbot, window, *files, **options):
    window.import_files([str(file) for file in files], **options)
    wait_for(qtbot, window.wizard.draft.runner)
    return window.wizard


def press(qtbot, wizard, button):
    assert button.isEnabled()
    assert button.isVisible()
    button.click()
    wait_for(qtbot, wizard.draft.runner)


def choose(qtbot, runner, box, text):
    place = box.findText(text, Qt.MatchFlag.MatchContains)
    assert place >= 0
    box.setCurrentIndex(place)
    box.activated.emit(place)
    wait_for(qtbot, runner)


def type_in(qtbot, line, text):
    line.setFocus()
    line.selectAll()
    qtbot.keyClicks(line, text)
    qtbot.keyClick(line, Qt.Key.Key_Return)


def go_to_review(qtbot, wizard, format="Pay-as-bid"):
    while not wizard.rules.isVisible():
        press(qtbot, wizard, wizard.next)
    choose(qtbot, wizard.draft.runner, wizard.rules.editors["format"], format)
    press(qtbot, wizard, wizard.next)


def import_and_run(qtbot, window, *files, **options):
    wizard = start_import(qtbot, window, *files, **options)
    go_to_review(qtbot, wizard)
    press(qtbot, wizard, wizard.next)
    wait_for(qtbot, window.document.runner)


def column_of(table, title):
    model = table.model()
    titles = [
        model.headerData(i, Qt.Orientation.Horizontal).strip() for i in range(model.columnCount())
    ]
    return [model.index(row, titles.index(title)).data().strip() for row in range(model.rowCount())]
