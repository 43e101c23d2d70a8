from itertools import count
from types import SimpleNamespace

from core.cli import _telling
from core.progress import Monitor


def test_a_stage_of_unknown_length_is_told_once(monkeypatch, capsys):
    seconds = count(step=60)
    monkeypatch.setattr(_telling, "time", SimpleNamespace(monotonic=lambda: next(seconds)))
    monkeypatch.setattr(_telling, "COMMAND", Monitor(_telling._LINES.report))
    monitor = _telling.progress_monitor()
    for report in [("Reading", 1, 4), ("Reading", 2, 4), *[("Writing the workbook", 0, 0)] * 5]:
        monitor.report(*report)
    assert capsys.readouterr().err == "Reading: 25%\nReading: 50%\nWriting the workbook\n"
