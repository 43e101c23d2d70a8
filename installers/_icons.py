"""Each system's icon, from the one drawing."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from resources import ICON

_SIZE = 1024
# A Mac icon leaves a margin around its shape.
_MAC_SHAPE = 880


def write_icons(folder: Path) -> None:
    """Write stopout.ico and stopout.icns from the project's one SVG icon."""
    drawn = QImage(_SIZE, _SIZE, QImage.Format.Format_RGBA8888)
    drawn.fill(0)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    image = Image.frombytes("RGBA", (_SIZE, _SIZE), bytes(drawn.constBits()))
    folder.mkdir(parents=True, exist_ok=True)
    image.save(folder / "stopout.ico")
    padded, margin = Image.new("RGBA", image.size), (_SIZE - _MAC_SHAPE) // 2
    padded.paste(image.resize((_MAC_SHAPE, _MAC_SHAPE), Image.Resampling.LANCZOS), (margin, margin))
    padded.save(folder / "stopout.icns")
