import errno
import hashlib
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from core.errors import ChangedOnDisk, InputError
from core.project import Project
from core.storage import _turns, open_project, save_project
from tests.helpers import ROOT, read

PROJECT = Project(readings=[read("bidder,price,quantity\nA,9,1\nB,8,1\n")])
# Without the rest of the package, which would take a second to import.
HOLDER = """
import pathlib, runpy, sys
with runpy.run_path("core/storage/_turns.py")["taking_turns"](pathlib.Path(sys.argv[1])):
    print("held", flush=True)
    input()
"""


@pytest.fixture
def saved(tmp_path):
    save_project(PROJECT, path := tmp_path / "a.stopout")
    return path


@pytest.fixture
def holder(saved):
    """Another program, between its check and its renaming."""
    command, pipe = [sys.executable, "-c", HOLDER, saved], subprocess.PIPE
    with subprocess.Popen(command, cwd=ROOT, stdin=pipe, stdout=pipe, text=True) as process:
        assert process.stdout.readline() == "held\n"
        yield process
        process.kill()


def checksum(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_of_two_threads_that_replace_one_file_one_succeeds(saved, monkeypatch):
    before, meeting, rename = checksum(saved), threading.Barrier(2), Path.replace

    def rename_together(draft, target):
        # They meet only if both have passed the check.
        with pytest.raises(threading.BrokenBarrierError):
            meeting.wait(0.2)
        return rename(draft, target)

    monkeypatch.setattr(Path, "replace", rename_together)
    with ThreadPoolExecutor(2) as threads:
        saves = {
            title: threads.submit(
                save_project, replace(PROJECT, title=title), saved, replacing=before
            )
            for title in "ab"
        }
    winner = open_project(saved).title
    assert saves.pop(winner).result() == checksum(saved)
    assert isinstance(saves.popitem()[1].exception(), ChangedOnDisk)
    assert list(saved.parent.iterdir()) == [saved]


def test_a_save_waits_for_another_program_and_then_sees_its_change(saved, holder, monkeypatch):
    def let_it_finish(_):
        saved.write_bytes(b"theirs")
        holder.communicate("\n")

    monkeypatch.setattr(_turns, "sleep", let_it_finish)
    with pytest.raises(ChangedOnDisk):
        save_project(PROJECT, saved, replacing=checksum(saved))
    assert [path.read_bytes() for path in saved.parent.iterdir()] == [b"theirs"]


def test_a_program_that_hangs_is_named_and_one_that_died_is_no_obstacle(saved, holder, monkeypatch):
    monkeypatch.setattr(_turns, "_PATIENCE_SECONDS", 0)
    with pytest.raises(InputError, match="another program that saves there"):
        save_project(PROJECT, saved)
    holder.kill()
    holder.wait()
    save_project(replace(PROJECT, title="new"), saved, replacing=checksum(saved))
    assert list(saved.parent.iterdir()) == [saved]


def test_a_drive_without_locks_can_still_be_saved_on(saved, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(_turns, "_lock", refuse)
    save_project(replace(PROJECT, title="new"), saved, replacing=checksum(saved))
    assert open_project(saved).title == "new"


def test_a_lock_file_that_another_user_left_is_no_obstacle(saved, monkeypatch):
    (left := saved.with_name(_turns._NAME)).touch()
    open_file = os.open

    def open_only_to_read(path, flags, *rest):
        if Path(path).name == left.name and flags & os.O_RDWR:
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return open_file(path, flags, *rest)

    monkeypatch.setattr(os, "open", open_only_to_read)
    save_project(replace(PROJECT, title="new"), saved, replacing=checksum(saved))
    assert list(saved.parent.iterdir()) == [saved]
