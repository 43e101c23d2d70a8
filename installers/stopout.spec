# PyInstaller's recipe for every system. Run installers/build.py, not this.

import gc
import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH).parent))

from PyInstaller.utils.hooks import collect_data_files

from core.numerics import on_demand
from installers._icons import write_icons
from installers._notices import notices
from installers._paths import HERE, NOTICES, ROOT
from installers._trimming import EXCLUDED_MODULES, trimmed
from installers.mac import bundle

# Collecting takes a quarter of the analysis, which makes little garbage.
gc.disable()
work = Path(workpath)
write_icons(work)
modules = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("core", "gui")
    for path in (ROOT / package).rglob("*.py")
]
data = [
    (str(path), str(path.parent.relative_to(ROOT)))
    for folder in ("resources", "docs")
    for path in (ROOT / folder).rglob("*")
    if path.is_file() and path.suffix not in (".py", ".pyc")
]
analysis = Analysis(
    [str(HERE / "_entry.py")],
    pathex=[str(ROOT)],
    datas=[*data, *collect_data_files("docx")],
    hiddenimports=[*modules, *on_demand.MODULES],
    excludes=EXCLUDED_MODULES,
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
    # Numba caches only what has a source file, and fpdf2's licence lets users replace it.
    # python-docx reaches its templates through the folders of its modules.
    module_collection_mode={"core": "py", "fpdf": "py", "docx": "py"},
)
files = trimmed([*analysis.binaries, *analysis.datas])
text = notices(source for _, source, _ in (*files, *analysis.pure, *analysis.scripts))
(work / NOTICES).write_text(text, encoding="utf-8")
files.append((NOTICES, str(work / NOTICES), "DATA"))
archive = PYZ(analysis.pure)


def program(name, **options):
    return EXE(archive, analysis.scripts, name=name, exclude_binaries=True, upx=False, **options)


if sys.platform == "win32":
    from installers.windows._version_info import version_info

    looks = {"icon": str(work / "stopout.ico"), "version": version_info()}
    programs = [program("stopout", **looks), program("stopout-window", console=False, **looks)]
elif sys.platform == "darwin":
    signing = {
        "codesign_identity": os.environ.get("MACOS_SIGNING_IDENTITY") or None,
        "entitlements_file": str(bundle.ENTITLEMENTS),
    }
    programs = [program("stopout", console=False, argv_emulation=False, **signing)]
else:
    programs = [program("stopout")]

folder = COLLECT(*programs, files, name="stopout", upx=False)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Stopout.app",
        icon=str(work / "stopout.icns"),
        bundle_identifier=bundle.IDENTIFIER,
        info_plist=bundle.INFO,
    )
