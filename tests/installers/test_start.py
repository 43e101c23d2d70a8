"""installers/start.py, under a Python that has no library. `.ci/readme` also lets it install."""

import os
import subprocess
import sys

import pytest

from gui import display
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
