"""What can be checked of each system's package without building it."""

import os
import plistlib
import shutil
import subprocess
import sys
from pathlib import Path

import dmgbuild.core
import pytest
from PIL import Image

from core import __version__
from core._kernel_cache import kernel_folder, source_digest
from core.storage.project_file import SUFFIX
from installers._icons import write_icons
from installers._pins import SYSTEMS, pins_for
from installers.mac import bundle
from installers.windows.installer import removal_lines
from resources import ICON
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


def test_kernels_are_kept_by_their_source_or_not_at_all(tmp_path, monkeypatch):
    (tmp_path / "a.py").write_text("x + y")
    before = source_digest(tmp_path)
    (tmp_path / "a.py").write_text("x - y")
    assert source_digest(tmp_path) != before
    monkeypatch.setenv("STOPOUT_HOME", str(tmp_path))
    assert kernel_folder.__wrapped__() == tmp_path / "kernels" / source_digest(ROOT / "core")
    monkeypatch.setenv("STOPOUT_HOME", str(tmp_path / "a.py"))
    assert kernel_folder.__wrapped__() is None
