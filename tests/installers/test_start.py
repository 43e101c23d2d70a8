"""installers/start.py, under a Python that has no library. `.ci/readme` also lets it install."""

import os
import subprocess
import sys
from unittest.mock import Mock

import pytest

from gui import display
from installers import _pythons, start
from tests.helpers import ROOT

WITHOUT_INSTALLING = """
import runpy, subprocess, sys
start = runpy.run_path("installers/start.py")["_main"]
start.__globals__["_set_up"] = lambda **_: None
subprocess.call = lambda command: print("called:", *command[2:]) or 0
sys.exit(start([]))
"""


def started(**variables):
    environment = {k: v for k, v in os.environ.items() if k not in display.DISPLAY_VARIABLES}
    command = [sys.executable, "-I", "-S", "-c", WITHOUT_INSTALLING]
    done = subprocess.run(
        command, cwd=ROOT, env=environment | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_prints_the_readmes_command_and_runs_the_sample():
    said = started()
    [command] = (line.strip() for line in said if line.startswith("  "))
    assert command in (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
    assert said[-1] == f"called: {command.partition(' ')[2]}"


def test_with_a_display_it_opens_the_window():
    assert started(DISPLAY=":1") == ["called:"]


@pytest.mark.parametrize(
    ("system", "kind", "version", "has_runtime", "words"),
    [
        ("linux", "linux-x86_64", (3, 10), False, "3.11 or later"),
        ("linux", "linux-x86_64", (3, 15), False, None),
        ("darwin", "x86_64", (3, 13), False, None),
        ("darwin", "x86_64", (3, 14), False, "Python 3.11 to 3.13"),
        ("darwin", "arm64", (3, 14), False, None),
        ("win32", "win-arm64", (3, 14), True, "for x64"),
        ("win32", "win32", (3, 14), True, "for x64"),
        ("win32", "win-amd64", (3, 14), False, "Visual C++"),
        ("win32", "win-amd64", (3, 14), True, None),
    ],
)
def test_a_python_that_will_not_do_gets_one_sentence_before_anything_is_installed(
    monkeypatch, capsys, system, kind, version, has_runtime, words
):
    load = Mock(side_effect=None if has_runtime else FileNotFoundError)
    monkeypatch.setattr(_pythons, "sys", Mock(platform=system, version_info=version))
    monkeypatch.setattr(_pythons, "platform", Mock(machine=lambda: kind))
    monkeypatch.setattr(_pythons, "sysconfig", Mock(get_platform=lambda: kind))
    monkeypatch.setattr(_pythons, "ctypes", Mock(WinDLL=load))
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(start, "_set_up", set_up := Mock())
    monkeypatch.setattr(start, "_test", lambda _: 0)
    assert (start._main(["--test"]), set_up.called) == ((2, False) if words else (0, True))
    said = capsys.readouterr().err
    assert words in said if words else not said
    assert ". " not in said
