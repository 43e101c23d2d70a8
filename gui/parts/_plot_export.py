"""A plot with its title and key, as an image or as SVG."""

import html
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPaintDevice, QPainter, QPainterPath, QTextDocument, QTransform
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem, QStyleOptionGraphicsItem

_DENSITY = 3
_INCHES_IN_METRE = 39.37


class Sheet(NamedTuple):
    canvas: Any
    title: str
    key: str
    """The plot's key, as HTML."""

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
        page = QRectF(QPointF(), self._size())
        # pyqtgraph fits data to the axes only when it paints, which it may not have done yet.
        self.canvas.scene().prepareForPaint()
        with QPainter(target) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(page, Qt.GlobalColor.white)
            title.drawContents(painter)
            below_title = QTransform.fromTranslate(0, round(title.size().height()))
            to_page = self.canvas.viewportTransform() * below_title
            for item in self.canvas.scene().items(Qt.SortOrder.AscendingOrder):
                # A region marks the selection, which is no part of the plot.
                if item.isVisible() and not _enclosing(item, pg.LinearRegionItem):
                    box = _enclosing(item, pg.ViewBox)
                    painter.save()
                    painter.setClipRect(to_page.mapRect(box.sceneBoundingRect()) if box else page)
                    _paint_item(painter, item, QGraphicsItem.deviceTransform(item, to_page))
                    painter.restore()
            painter.setClipRect(page)
            painter.translate(0, below_title.dy() + area.height())
            key.drawContents(painter)


def _enclosing(item: Any, kind: type) -> Any:
    """The item or its nearest ancestor of this kind, if any."""
    while item is not None and not isinstance(item, kind):
        item = item.parentItem()
    return item


def _paint_item(painter: QPainter, item: Any, to_page: QTransform) -> None:
    """Shapes are put into the page's coordinates first: Qt writes only six digits to an SVG."""
    brush = None
    if isinstance(item, pg.PlotCurveItem):
        path, pen = item.getPath(), item.opts["pen"]
    elif isinstance(item, pg.BarGraphItem):
        path, pen, brush = item.shape(), item.opts["pen"], item.opts["brush"]
    elif isinstance(item, QGraphicsPathItem):
        path, pen, brush = item.path(), item.pen(), item.brush()
    elif isinstance(item, pg.InfiniteLine):
        path, pen = QPainterPath(QPointF(item.boundingRect().left(), 0)), item.pen
        path.lineTo(item.boundingRect().right(), 0)
    else:
        painter.setTransform(to_page)
        # In this mode points are shapes rather than pixmaps.
        set_mode = getattr(item, "setExportMode", lambda *_: None)
        set_mode(True, {"antialias": True})
        item.paint(painter, QStyleOptionGraphicsItem(), None)
        set_mode(False)
        return
    line = pg.mkPen(pen)
    line.setCosmetic(False)
    painter.setPen(line)
    painter.setBrush(pg.mkBrush(brush))
    painter.drawPath(to_page.map(path))
