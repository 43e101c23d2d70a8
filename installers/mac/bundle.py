"""What macOS is told about the app, and how its disk image looks."""

from pathlib import Path
from typing import Any

from core import __version__

IDENTIFIER = "org.stopout.Stopout"
# That of the pinned wheels of NumPy and SciPy.
OLDEST_SYSTEM = "14.0"
ENTITLEMENTS = Path(__file__).with_name("entitlements.plist")
_PROJECT = f"{IDENTIFIER}.project"

INFO = {
    "CFBundleDisplayName": "Stopout",
    "CFBundleShortVersionString": __version__,
    "CFBundleVersion": __version__,
    "LSApplicationCategoryType": "public.app-category.finance",
    "LSMinimumSystemVersion": OLDEST_SYSTEM,
    "NSHighResolutionCapable": True,
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Stopout project",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": "stopout.icns",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT],
        },
        {
            "CFBundleTypeName": "Bid book",
            "CFBundleTypeRole": "Viewer",
            "LSHandlerRank": "Alternate",
            "LSItemContentTypes": [
                "org.openxmlformats.spreadsheetml.sheet",
                "com.microsoft.excel.xls",
                "public.comma-separated-values-text",
            ],
        },
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT,
            "UTTypeDescription": "Stopout project",
            "UTTypeConformsTo": ["public.data", "public.content"],
            "UTTypeTagSpecification": {"public.filename-extension": ["stopout"]},
        }
    ],
}


def image_settings(app: Path) -> dict[str, Any]:
    """Return the settings with which dmgbuild lays out the disk image."""
    return {
        "format": "ULFO",
        "files": [str(app)],
        "symlinks": {"Applications": "/Applications"},
        "icon": str(app / "Contents" / "Resources" / "stopout.icns"),
        "background": "builtin-arrow",
        "window_rect": ((200, 200), (640, 280)),
        "icon_size": 128,
        "icon_locations": {app.name: (140, 120), "Applications": (500, 120)},
    }
