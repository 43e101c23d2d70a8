"""Rows, columns and dividers, written as lists of their parts."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

Part = (
    QWidget
    | QLayout
    | int
    | tuple[QWidget | QLayout | None, int]
    | tuple[QWidget, int, Qt.AlignmentFlag]
)
"""A widget or a layout, which may come with its share of the spare room and an alignment.

A number is a gap of so many pixels, and `None` with a share is empty room.
"""
Margins = tuple[int, int, int, int]
TOP = Qt.AlignmentFlag.AlignTop
SPARE_ROOM, ROOM_IF_LEFT = (None, 1), (None, 0)
"""Empty room, which takes a share of what is spare, or only what no other part wants."""
_PAGE_MARGINS = 14, 10, 14, 8


def row(*parts: Part, spacing: int = -1) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing)


def column(*parts: Part, spacing: int = -1) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing)


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], spacing: int) -> QBoxLayout:
    layout.setSpacing(spacing)
    for part in parts:
        match part if isinstance(part, tuple) else (part, 0):
            case int(pixels), _:
                layout.addSpacing(pixels)
            case None, share:
                layout.addStretch(share)
            case QLayout() as inner, share:
                layout.addLayout(inner, share)
            case QWidget() as widget, share:
                layout.addWidget(widget, share)
            case widget, share, alignment:
                layout.addWidget(widget, share, alignment)
    return layout


def holding(
    layout: QLayout, margins: Margins = (0, 0, 0, 0), widget: QWidget | None = None
) -> QWidget:
    """Gives the layout to the `widget`, or to a new one."""
    widget = widget or QWidget()
    layout.setContentsMargins(*margins)
    widget.setLayout(layout)
    return widget


def lay_out(
    view: QWidget,
    *parts: Part,
    scrolls: bool = False,
    spacing: int = -1,
    margins: Margins = _PAGE_MARGINS,
) -> QWidget:
    """Fills a view with a column of parts, and returns the page that holds them."""
    page = holding(column(*parts, spacing=spacing), margins, None if scrolls else view)
    if scrolls:
        holding(column(scrolling(page)), widget=view)
    return page


def divided(*parts: tuple[QWidget, int], is_stacked: bool = True) -> QSplitter:
    """Widgets with dividers to drag between them. Each comes with its first share of the room."""
    way = Qt.Orientation.Vertical if is_stacked else Qt.Orientation.Horizontal
    splitter = QSplitter(way, childrenCollapsible=False)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([share for _, share in parts])
    return splitter


def scrolling(contents: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(contents)
    for widget in (contents, area.viewport()):
        widget.setAutoFillBackground(False)
    return area
