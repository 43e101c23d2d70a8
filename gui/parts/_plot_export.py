"""A plot with its title and key, as an image or as SVG."""

import html
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPaintDevice, QPainter, QTextDocument
from PySide6.QtSvg import QSvgGenerator

_DENSITY = 3
_INCHES_IN_METRE = 39.37


class Sheet(NamedTuple):
    canvas: Any
    title: str
    key: str
    """As HTML."""

    def image(self) -> QImage:
        image = QImage(self._size() * _DENSITY, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_DENSITY)
        self._paint(image)
        # So that a word processor gives it the size that it had on the screen.
        dots = round(self.canvas.logicalDpiX() * _DENSITY * _INCHES_IN_METRE)
        image.setDotsPerMeterX(dots)
        image.setDotsPerMeterY(dots)
        return image

    def png(self) -> bytes:
        buffer = QBuffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        # pyqtgraph's own exporter fails on current Qt. Only SVG 1.1 clips curves to the axes.
        buffer, target = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        target.setOutputDevice(buffer)
        target.setResolution(self.canvas.logicalDpiX())
        target.setSize(self._size())
        target.setViewBox(QRect(0, 0, self._size().width(), self._size().height()))
        target.setTitle(self._printable_title())
        target.setDescription("A plot from Stopout")
        self._paint(target)
        return bytes(buffer.data().data())

    def _printable_title(self) -> str:
        return "".join(each if each.isprintable() else " " for each in self.title)

    def _texts(self) -> list[QTextDocument]:
        texts = []
        for markup in (f"<b>{html.escape(self._printable_title())}</b>", self.key):
            texts.append(text := QTextDocument(defaultFont=self.canvas.font()))
            text.setHtml(f'<div style="color:black">{markup}</div>')
            text.setTextWidth(self.canvas.viewport().width())
        return texts

    def _size(self) -> QSize:
        more = sum(round(text.size().height()) for text in self._texts())
        size: QSize = self.canvas.viewport().size() + QSize(0, more)
        return size

    def _paint(self, target: QPaintDevice) -> None:
        (title, key), area = self._texts(), self.canvas.viewport().rect()
        with QPainter(target) as painter, self._for_export():
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(
                0, 0, self._size().width(), self._size().height(), Qt.GlobalColor.white
            )
            title.drawContents(painter)
            painter.translate(0, round(title.size().height()))
            self.canvas.render(painter, QRectF(area), area)
            painter.translate(0, area.height())
            key.drawContents(painter)

    @contextmanager
    def _for_export(self) -> Iterator[None]:
        """Points become shapes rather than pixmaps, and the mark of the selection is left off."""
        items = self.canvas.scene().items()
        marks = [i for i in items if isinstance(i, pg.LinearRegionItem) and i.isVisible()]
        aware = [item for item in items if hasattr(item, "setExportMode")]
        for item in aware:
            item.setExportMode(True, {"antialias": True})
        for mark in marks:
            mark.hide()
        try:
            yield
        finally:
            for item in aware:
                item.setExportMode(False)
            for mark in marks:
                mark.show()
