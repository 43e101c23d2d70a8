"""The details that Explorer and the task bar show for the programs."""

from typing import Any

from packaging.version import Version
from PyInstaller.utils.win32 import versioninfo as info

from core import __version__


def version_info() -> Any:
    numbers = (*Version(__version__).release, 0)
    names = {"FileDescription": "Stopout", "ProductName": "Stopout"}
    texts = names | {"FileVersion": __version__, "ProductVersion": __version__}
    # English, in Unicode.
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x409, 0x4B0])])
    fixed = info.FixedFileInfo(filevers=numbers, prodvers=numbers)
    return info.VSVersionInfo(ffi=fixed, kids=[info.StringFileInfo([table]), language])
