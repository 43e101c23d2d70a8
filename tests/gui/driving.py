"""What a user does with the window."""

from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from core.project import Project, Scenario
from gui.state.derived import Derived

PATIENCE = 180_000


def wait_for(qtbot, runner):
    qtbot.waitUntil(lambda: not runner.busy, timeout=PATIENCE)


def start(window, reading, settings):
    window.filing.start(Project(readings=[reading], scenarios=[Scenario(settings=settings)]))


def show(window, name):
    """With what the view works out in the background from the results that are there."""
    window.workspace.show_view(getattr(window.workspace, name))
    wait_for_derived(window)


def wait_for_derived(window):
    runners = [each.runner for each in window.document.findChildren(Derived)]
    while busy := [each for each in runners if each.busy]:
        busy[0].wait()
        QApplication.processEvents()


def trigger(window, command):
    assert window.menus.actions[command].isEnabled()
    window.menus.actions[command].trigger()


@contextmanager
def answering(*answers):
    """Presses these buttons in the questions that come up, and yields what they said."""
    waiting, asked, timer = list(answers), [], QTimer(interval=5)

    def answer():
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            asked.append(box.text())
            wanted = waiting.pop(0) if waiting else None
            found = [each for each in box.buttons() if each.text().replace("&", "") == wanted]
            found[0].click() if found else box.close()

    timer.timeout.connect(answer)
    timer.start()
    try:
        yield asked
        answer()
    finally:
        timer.stop()
    assert len(asked) == len(answers), asked


def start_import(qtbot, window, *files, adding=False):
    (window.importing.add if adding else window.open_files)([str(file) for file in files])
    wait_for(qtbot, window.importing.wizard.draft.runner)
    return window.importing.wizard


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
        " ".join(model.headerData(i, Qt.Orientation.Horizontal).split())
        for i in range(model.columnCount())
    ]
    return [model.index(row, titles.index(title)).data().strip() for row in range(model.rowCount())]
