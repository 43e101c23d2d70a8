"""The window's workers and notices."""

from PySide6.QtCore import QObject

from core.machine.threads import STACK_BYTES
from gui.shell import _about
from gui.state.jobs import Runner, wait_for
from tests.threads import stack_bytes


def test_every_worker_has_room_to_compile(qtbot):
    runner = Runner(parent := QObject())
    with qtbot.waitSignal(runner.succeeded) as done:
        runner.start(lambda *_: stack_bytes())
    runner.shut_down()
    parent.deleteLater()
    assert min(done.args[0], wait_for(stack_bytes)) >= STACK_BYTES


def test_about_opens_the_notices(window, tmp_path, monkeypatch):
    def notices():
        (dialog := _about.AboutDialog(window)).open()
        assert not dialog.notices.isVisible()
        dialog.show_notices.click()
        assert dialog.notices.isVisible()
        text = dialog.notices.toPlainText()
        dialog.close()
        return text

    text = notices()
    assert all(f"Qt: {name}" in text for name in ("Freetype", "HarfBuzz", "PCRE2", "XSVG"))
    monkeypatch.setattr(_about, "NOTICES", tmp_path / "notices.txt")
    _about.NOTICES.write_text("All that an <b>installer</b> brought")
    assert notices() == "All that an <b>installer</b> brought"
