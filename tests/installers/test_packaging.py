"""What can be checked of each system's package without building it."""

import os
import plistlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import dmgbuild.core
import pytest
from PIL import Image

from core import __version__
from core.storage.project_file import SUFFIX
from installers._icons import write_icons
from installers._pins import SYSTEMS, pins_for
from installers._pythons import NEWEST_ON_INTEL_MACS, SHIPPED
from installers.mac import bundle
from installers.windows.installer import package, removal_lines
from resources import ICON, NOTICES
from tests.helpers import ROOT


def test_the_plist_declares_projects_as_the_apps_own():
    info = plistlib.loads(plistlib.dumps(bundle.INFO))
    [declared] = info["UTExportedTypeDeclarations"]
    [owned] = (each for each in info["CFBundleDocumentTypes"] if each["LSHandlerRank"] == "Owner")
    assert owned["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
    assert declared["UTTypeTagSpecification"] == {"public.filename-extension": [SUFFIX[1:]]}
    assert info["CFBundleShortVersionString"] == __version__
    entitlements = plistlib.loads(bundle.ENTITLEMENTS.read_bytes())
    assert entitlements == {"com.apple.security.cs.allow-unsigned-executable-memory": True}


def test_dmgbuild_takes_the_settings_as_far_as_creating_the_image(tmp_path, monkeypatch):
    app, calls = tmp_path / "Stopout.app", []
    write_icons(app / "Contents/Resources")

    def run_tool(arguments, **_):
        calls.append(arguments)
        raise NotImplementedError

    monkeypatch.setattr(dmgbuild.core, "run_tool", run_tool)
    monkeypatch.setattr("platform.mac_ver", lambda: (bundle.OLDEST_SYSTEM,))
    settings = bundle.image_settings(app)
    with pytest.raises(NotImplementedError):
        dmgbuild.build_dmg(str(tmp_path / "a.dmg"), "Stopout", settings=settings)
    assert calls[0][1:3] == ["image", "create"]
    source = Path(dmgbuild.core.__file__).read_text()
    assert all(f'"{name}":' in source for name in settings)
    assert set(settings["icon_locations"]) == {app.name, *settings["symlinks"]}
    assert Image.open(settings["icon"]).size == (1024, 1024)
    assert {(16, 16), (256, 256)} <= Image.open(app / "Contents/Resources/stopout.ico").ico.sizes()


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_system_has_one_pin_a_package(system):
    pins = [pin.split("==") for pin in pins_for(system)]
    assert len(versions := dict(pins)) == len(pins)
    assert versions["numba"].startswith("0.62") == (system == "x86_64-apple-darwin")
    assert ("dmgbuild" in versions) == ("darwin" in system)


def test_the_uninstaller_names_each_file_and_empties_a_folder_before_removing_it(tmp_path):
    (tmp_path / "a").mkdir()
    for name in ("a/$x.dll", "a.txt"):
        (tmp_path / name).touch()
    assert list(removal_lines(tmp_path)) == [
        r'Delete "$INSTDIR\a.txt"',
        r'Delete "$INSTDIR\a\$$x.dll"',
        r'RMDir "$INSTDIR\a"',
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="it is Linux's menu")
def test_the_desktop_entry_is_added_and_removed(tmp_path):
    folder, home = tmp_path / "a b & é", tmp_path / "my home"
    shutil.copytree(ROOT / "installers/linux", folder)
    shutil.copy(ICON, folder / "stopout.svg")
    environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
    subprocess.run(["sh", folder / "add-to-menu"], env=environment, check=True)
    entry, link = home / ".local/share/applications/stopout.desktop", home / ".local/bin/stopout"
    assert f'Exec="{link}" %F' in entry.read_text()
    assert link.readlink() == folder / "stopout"
    if shutil.which("desktop-file-validate"):
        subprocess.run(["desktop-file-validate", entry], check=True)
    subprocess.run(["sh", folder / "add-to-menu", "--remove"], env=environment, check=True)
    assert not list(home.rglob("stopout*"))


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_installer_is_one_that_the_official_nsis_can_make(tmp_path):
    write_icons(tmp_path / "work/stopout")
    (tmp_path / "stopout/_internal").mkdir(parents=True)
    (tmp_path / "stopout/_internal" / NOTICES.name).touch()
    data = package(tmp_path / "stopout", file=tmp_path / "a-setup.exe").read_bytes()
    assert data[data.index(b"PE\0\0") + 4 :].startswith(b"\x4c\x01")  # for x86


def test_the_workflow_builds_with_the_pythons_that_are_shipped():
    workflow = (ROOT / ".github/workflows/installers.yml").read_text(encoding="utf-8")
    assert f'macos-26-intel\n            python: "{NEWEST_ON_INTEL_MACS}"' in workflow
    others = re.findall(r"python(?:-version: |:(?! )).*?(3\.\d+)", workflow)
    assert set(others) == {SHIPPED}
