"""The notices that a build carries, and the sources that are published beside it."""

import io
import json
import tarfile
from importlib.metadata import Distribution

import fpdf
import lxml.etree
import pytest
import python_calamine
import scipy

from installers import _paths, _sources
from installers._crates import crate_notices
from installers._notices import notices
from installers._pins import SYSTEMS, pins_for
from installers._qt_notices import gathered, noticed_version

LXML_PROJECT = b"""
[tool.cibuildwheel]
environment = {LIBICONV_VERSION = "1.1"}
linux = {archs = "all"}
windows = {environment = {LIBICONV_VERSION = "1.2"}}
"""


def wheel_with(folder, *crates):
    parts = [
        {"name": name, "version": "1.0", "purl": f"pkg:cargo/{name}", "scope": scope}
        | {"licenses": [{"expression": expression}]}
        for name, expression, scope in crates
    ]
    (about := folder / "a-1.dist-info").joinpath("sboms").mkdir(parents=True)
    (about / "sboms/a.json").write_text(json.dumps({"components": parts}))
    (about / "RECORD").write_text("a-1.dist-info/sboms/a.json,,\n")
    return Distribution.at(about)


def test_a_crate_is_taken_under_one_of_each_choice_of_licences(tmp_path):
    wheel = wheel_with(
        tmp_path,
        ("log", "MIT  OR  Apache-2.0", "required"),
        ("memchr", "(Unlicense OR MIT) AND Zlib", "required"),
        ("only-to-build", "GPL-3.0", "excluded"),
    )
    listed, *texts = crate_notices(wheel)
    assert listed.splitlines()[2:] == [
        "log 1.0 (Apache-2.0)",
        "memchr 1.0 (MIT, Zlib) Copyright (c) 2015 Andrew Gallant",
    ]
    assert [text.partition(":")[0] for text in texts] == ["Apache-2.0", "MIT", "Zlib"]


@pytest.mark.parametrize(("licence", "lack"), [("MIT", "copyrights.toml"), ("ISC", "text of ISC")])
def test_a_new_crate_stops_the_build_until_its_notice_is_there(tmp_path, licence, lack):
    with pytest.raises(RuntimeError, match=lack):
        crate_notices(wheel_with(tmp_path, ("new", licence, "required")))


def test_the_notices_have_libiconv_with_its_licence_and_the_readers_crates(monkeypatch):
    # An unpinned reader may have crates that are newer than the kept copyrights.
    monkeypatch.setattr("installers._notices.crate_notices", lambda each: [f"Of {each.name}"])
    text = notices(each.__file__ for each in (fpdf, lxml.etree, python_calamine, scipy))
    assert "Version 2.1, February 1999" in text.partition("In lxml: libiconv")[2][:500]
    assert "Of python-calamine" in text.replace("_", "-")


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_qt_that_is_shipped_is_the_one_whose_notices_are_kept(system):
    assert f"pyside6-essentials=={noticed_version()}" in pins_for(system)


def test_the_sources_are_of_the_pinned_versions_and_of_each_libiconv(tmp_path, monkeypatch):
    def served(address, **_):
        stream, name = io.BytesIO(), address.rpartition("/")[2].partition(".tar")[0]
        with tarfile.open(fileobj=stream, mode="w:gz") as archive:
            entry = tarfile.TarInfo(f"{name}/pyproject.toml")
            entry.size = len(LXML_PROJECT)
            archive.addfile(entry, io.BytesIO(LXML_PROJECT))
        return io.BytesIO(stream.getvalue())

    monkeypatch.setattr(_sources.urllib.request, "urlopen", served)
    monkeypatch.setattr(_paths, "DIST", tmp_path)
    with tarfile.open(file := _sources.gather(_sources.download_pinned, "lgpl-sources")) as whole:
        names = {name[2:].partition(".tar")[0] for name in whole.getnames()} - {""}
    pins = dict(pin.split("==") for pin in pins_for(next(iter(SYSTEMS))))
    qt = ("qtbase", "qtsvg", "qtwayland", "pyside-setup")
    assert names == {
        *(f"{name}-everywhere-src-{pins['pyside6-essentials']}" for name in qt),
        *(f"{name}-{pins[name]}" for name in ("fpdf2", "lxml")),
        *("libiconv-1.1", "libiconv-1.2"),
    }
    assert file.name in notices([fpdf.__file__, scipy.__file__])


def test_a_page_in_place_of_an_archive_is_not_published(tmp_path, monkeypatch):
    monkeypatch.setattr(_sources.urllib.request, "urlopen", lambda *_, **__: io.BytesIO(b"<html>"))
    with pytest.raises(SystemExit, match="gave no archive"):
        _sources.download_pinned(tmp_path)


def test_qts_notices_have_each_copyright_and_each_licence_once(tmp_path):
    (tmp_path / ".cmake.conf").write_text('set(QT_REPO_MODULE_VERSION "6.1.2")')
    (tmp_path / "LICENSES").mkdir()
    (tmp_path / "LICENSES/MIT.txt").write_text("The common text")
    (folder := tmp_path / "src/a").mkdir(parents=True)
    (folder / "own.txt").write_text("Its own text")
    part = {"QDocModule": "qtgui", "License": "MIT License", "LicenseId": "MIT"}
    parts = [
        part | {"Name": "A", "Copyright": ["By one", "By another"]},
        part | {"Name": "B", "Copyright": "By a third"},
        part | {"Name": "C", "LicenseFile": "own.txt"},
        part | {"Name": "Not shipped", "QDocModule": "qtsql"},
    ]
    (folder / "qt_attribution.json").write_text(json.dumps(parts))
    text = gathered(tmp_path)
    for words in ("6.1.2", "By another", "By a third", "common text", "own text", 'under "A"'):
        assert text.count(words) == 1
    assert "Not shipped" not in text
