import ctypes
import errno
import os
import struct
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from core.errors import ChangedOnDisk, InputError
from core.importing import Recipe, read_bids
from core.storage import _access, atomic
from core.storage.atomic import write_file
from core.storage.csv import csv_file

LIST = "system.posix_acl_access"
windows_only = pytest.mark.skipif(sys.platform != "win32", reason="it is Windows' access list")


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "résultats.xlsx").write_bytes(b"old")
    return path


@pytest.fixture
def holder(file, monkeypatch):
    """Another program has the file open. Windows refuses by itself; elsewhere that is imitated."""
    rename = Path.replace

    def rename_unless_held(draft, target):
        if not stream.closed:
            error = PermissionError(errno.EACCES, "Access is denied")
            error.winerror = 5
            raise error
        return rename(draft, target)

    if sys.platform != "win32":
        monkeypatch.setattr(Path, "replace", rename_unless_held)
    with file.open("rb") as stream:
        yield stream


def contents(folder):
    return [path.read_bytes() for path in folder.iterdir()]


def test_a_file_that_is_held_briefly_is_waited_for(file, holder, monkeypatch):
    pauses = []

    def pause(seconds):
        pauses.append(seconds)
        if len(pauses) == 3:
            holder.close()

    monkeypatch.setattr(atomic, "sleep", pause)
    write_file(file, b"new")
    assert (contents(file.parent), len(pauses)) == ([b"new"], 3)


def test_a_file_that_stays_open_is_named_and_kept(file, holder, monkeypatch):
    monkeypatch.setattr(atomic, "sleep", lambda _: None)
    with pytest.raises(InputError, match=r"open in another program.* Close résultats\.xlsx there"):
        write_file(file, b"new")
    assert contents(file.parent) == [b"old"]


def test_what_the_holder_saves_meanwhile_is_not_undone(file, holder, monkeypatch):
    def check():
        if file.read_bytes() != b"old":
            raise ChangedOnDisk

    monkeypatch.setattr(atomic, "sleep", lambda _: (holder.close(), file.write_bytes(b"theirs")))
    with pytest.raises(ChangedOnDisk):
        write_file(file, b"new", check)
    assert contents(file.parent) == [b"theirs"]


def test_a_folder_is_not_taken_for_an_open_file(tmp_path):
    with pytest.raises(InputError, match="it is a folder"):
        write_file(tmp_path, b"new")


def linux_list(reader):
    """The owner may write, one other user may read, and the group and the rest may not."""
    entries = [(1, 6, -1), (2, 4, reader), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *each) for each in entries)


@pytest.mark.skipif(sys.platform != "linux", reason="it is Linux's access list")
def test_a_file_keeps_its_list_and_gains_none_from_its_folder(file):
    try:
        os.setxattr(file.parent, "system.posix_acl_default", linux_list(1001))
    except OSError:
        pytest.skip("this drive has no access lists")
    write_file(file, b"new")
    assert LIST not in os.listxattr(file)
    os.setxattr(file, LIST, linux_list(1002))
    write_file(file, b"newer")
    assert os.getxattr(file, LIST) == linux_list(1002)


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only root has every group")
def test_a_file_keeps_its_group(file):
    os.chown(file, -1, 1003)
    write_file(file, b"new")
    assert file.stat().st_gid == 1003


def windows_list(path):
    text, security = ctypes.c_wchar_p(), ctypes.WinDLL("advapi32")
    convert = security.ConvertSecurityDescriptorToStringSecurityDescriptorW
    assert convert(_access._descriptor(path), 1, 4, ctypes.byref(text), None)
    return text.value


@windows_only
def test_a_file_keeps_its_windows_list(file):
    usual, descriptor, security = windows_list(file), ctypes.c_void_p(), ctypes.WinDLL("advapi32")
    convert = security.ConvertStringSecurityDescriptorToSecurityDescriptorW
    assert convert("D:P(A;;FA;;;WD)", 1, ctypes.byref(descriptor), None)
    assert security.SetFileSecurityW(str(file), 4, descriptor)
    before = windows_list(file)
    write_file(file, b"new")
    entries = [each.partition("(")[2] for each in (windows_list(file), before, usual)]
    assert entries[0] == entries[1] != entries[2]


@windows_only
def test_a_restricted_file_is_never_opened_up(file, monkeypatch):
    monkeypatch.setattr(_access, "_descriptor", lambda path: path.name.encode())
    monkeypatch.setattr(_access, "_is_protected", lambda _: True)
    monkeypatch.setattr(_access, "_grant", lambda *_: _access._ACCESS_DENIED)
    with pytest.raises(InputError, match="restricted access could not be kept"):
        write_file(file, b"new")
    assert contents(file.parent) == [b"old"]


def test_a_csv_file_has_excels_mark_and_is_read_back(tmp_path):
    rows = [("bidder", "price", "quantity"), ("Société Générale", 99.5, 10), ("İş Bankası", 99, 5)]
    write_file(path := tmp_path / "bids.csv", csv_file(rows))
    assert path.read_bytes().startswith(b"\xef\xbb\xbfbidder,")
    [auction] = read_bids(path, Recipe()).book.auctions
    assert set(auction.bidders) == {"Société Générale", "İş Bankası"}


@pytest.fixture
def mac(monkeypatch):
    """The two calls by which a Mac flushes a file."""
    calls = Mock(F_FULLFSYNC=51)
    monkeypatch.setattr(atomic, "sys", Mock(platform="darwin"))
    monkeypatch.setitem(sys.modules, "fcntl", calls)
    monkeypatch.setattr(os, "fsync", calls.fsync)
    return calls


def test_a_mac_empties_the_drives_cache_before_the_renaming_and_after(file, mac):
    seen = []
    mac.fcntl.side_effect = lambda _, request: seen.append((request, file.read_bytes()))
    write_file(file, b"new")
    # Windows cannot open a folder.
    assert seen == [(51, b"old"), (51, b"new")][: 1 if os.name == "nt" else 2]
    assert not mac.fsync.called


@pytest.mark.parametrize("refusal", [errno.ENOTSUP, errno.ENOTTY, errno.EINVAL])
def test_a_macs_network_drive_gets_the_plain_flush(file, mac, refusal):
    mac.fcntl.side_effect = OSError(refusal, "Not supported")
    write_file(file, b"new")
    assert (file.read_bytes(), mac.fsync.call_count) == (b"new", mac.fcntl.call_count)


def test_a_macs_failing_drive_keeps_the_old_file(file, mac):
    mac.fcntl.side_effect = OSError(errno.EIO, "Input/output error")
    with pytest.raises(InputError, match="Input/output error"):
        write_file(file, b"new")
    assert [path.read_bytes() for path in file.parent.iterdir()] == [b"old"]
