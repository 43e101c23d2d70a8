import errno
import importlib
import os
import runpy
import sys
import tempfile
from unittest import mock

import pytest
from numba.core import config

from core.machine.caches import kernel_folder, source_digest
from core.numerics import _kernel_cache, jit
from tests.helpers import ROOT


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """As a new start would: runs a kernel, and says how many had to be compiled."""
    (source := tmp_path / "source" / "twice.py").parent.mkdir()
    source.write_text("def twice(x):\n    return 2 * x\n")
    monkeypatch.setenv("STOPOUT_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(_kernel_cache, "kernel_folder", kernel_folder.__wrapped__)

    def start():
        monkeypatch.setattr(jit, "_DISPATCHERS", [])
        assert jit._dispatcher(runpy.run_path(str(source), run_name="core")["twice"])(4) == 8
        return jit.compiled_count()

    return start


def test_kernels_are_kept_by_their_source_or_not_at_all(tmp_path, monkeypatch):
    (tmp_path / "a.py").write_text("x + y")
    before = source_digest(tmp_path)
    (tmp_path / "a.py").write_text("x - y")
    assert source_digest(tmp_path) != before
    monkeypatch.setenv("STOPOUT_HOME", str(tmp_path))
    assert kernel_folder.__wrapped__() == tmp_path / "kernels" / source_digest(ROOT / "core")
    monkeypatch.setenv("STOPOUT_HOME", str(tmp_path / "a.py"))
    assert kernel_folder.__wrapped__() is None


def test_two_frozen_programs_share_their_kernels(compiled, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    counts = []
    for name in ("stopout.exe", "stopout-window.exe", "stopout.exe"):
        (tmp_path / name).write_text(name)
        monkeypatch.setattr(sys, "executable", str(tmp_path / name))
        counts.append(compiled())
    assert counts == [1, 0, 0]
    assert [path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbi")] == ["home"]
    monkeypatch.setattr("llvmlite.__version__", "99")
    assert compiled() == 1
    assert not config.CACHE_LOCATOR_CLASSES


def test_kernels_are_otherwise_kept_beside_their_source(compiled, tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", "")
    assert [compiled(), compiled()] == [1, 0]
    assert list(tmp_path.glob("source/__pycache__/*.nbi"))


@pytest.mark.parametrize("is_frozen", [False, True])
def test_folders_that_deny_writing_are_tried_once(compiled, monkeypatch, is_frozen):
    def deny(*_, **__):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(sys, "frozen", is_frozen, raising=False)
    with monkeypatch.context() as windows:
        windows.setattr(os, "open", deny)
        windows.setattr(os, "mkdir", lambda *_, **__: None)
        windows.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("Windows would hang"))
        assert [compiled(), compiled()] == [1, 1]


def test_a_change_to_a_callee_or_a_constant_elsewhere_is_compiled(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "caller.py").write_text(
        "from callee import ADDED, inner\nfrom core.numerics.jit import kernel\n"
        "@kernel\ndef outer(x): return inner(x) + ADDED"
    )

    def start(factor, added):
        (tmp_path / "callee.py").write_text(
            f"from core.numerics.jit import inner_kernel\nfrom constant import ADDED\n"
            f"@inner_kernel\ndef inner(x): return {factor} * x"
        )
        (tmp_path / "constant.py").write_text(f"ADDED = {added}")
        monkeypatch.setattr(jit, "_DISPATCHERS", [])
        with mock.patch.dict(sys.modules):
            return importlib.import_module("caller").outer(10), jit.compiled_count() > 0

    found = [start(*each) for each in ((2, 1), (2, 1), (3, 1), (3, 5))]
    assert found == [(21, True), (21, False), (31, True), (35, True)]


def test_no_thread_can_meet_a_kernel_whose_callee_is_not_yet_declared(monkeypatch):
    names, seen = {"kernel": jit.kernel}, []
    exec("@kernel\ndef outer(): return inner()\n@kernel\ndef inner(): return 7", names)

    def declared(function):
        seen.append([isinstance(names[name], jit._Waiting) for name in ("outer", "inner")])
        return function

    monkeypatch.setattr(jit, "_dispatcher", declared)
    assert names["outer"]() == 7
    assert seen == [[True, True], [True, True]]
