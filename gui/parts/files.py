"""Files in and out: the dialogs, drops and the clipboard."""

from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from core.errors import InputError
from core.importing import Source
from core.storage.atomic import write_file
from gui.parts.dialogs import confirm, show_error
from gui.state.folders import preferences

_BID_FILES = "Bid files (*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt *.dta);;All files (*)"
_FOLDER = "last_folder"


def last_folder() -> Path:
    return Path(str(preferences().value(_FOLDER, str(Path.home()))))


def ask_for_files(parent: QWidget) -> list[str]:
    files, _ = QFileDialog.getOpenFileNames(parent, "Import Bids", str(last_folder()), _BID_FILES)
    if files:
        preferences().setValue(_FOLDER, str(Path(files[0]).parent))
    return files


def ask_for_project(parent: QWidget) -> str:
    kinds = "Stopout projects (*.stopout);;All files (*)"
    file, _ = QFileDialog.getOpenFileName(parent, "Open Project", str(last_folder()), kinds)
    if file:
        preferences().setValue(_FOLDER, str(Path(file).parent))
    return file


def ask_for_folder(parent: QWidget, title: str) -> str:
    if folder := QFileDialog.getExistingDirectory(parent, title, str(last_folder())):
        preferences().setValue(_FOLDER, folder)
    return folder


def dropped(data: QMimeData) -> list[str]:
    return [url.toLocalFile() for url in data.urls() if url.isLocalFile()]


def pasted(parent: QWidget) -> list[str | Source]:
    data = QGuiApplication.clipboard().mimeData()
    if data and (files := dropped(data)):
        return list(files)
    if data and data.text().strip():
        return [Source("Clipboard", data.text().encode("utf-8-sig", errors="replace"))]
    show_error(parent, "The clipboard holds no cells. Copy the bids with their header row first.")
    return []


def ask_where(parent: QWidget, title: str, name: str, kinds: dict[str, str]) -> str | None:
    """Asks for a path to save to. `kinds` gives each filter's ending, which is added if missing."""
    path, kind = QFileDialog.getSaveFileName(
        parent, title, str(last_folder() / name), ";;".join(kinds)
    )
    if path:
        preferences().setValue(_FOLDER, str(Path(path).parent))
    if not path or path.lower().endswith(tuple(kinds.values())):
        return path or None
    path += kinds.get(kind) or next(iter(kinds.values()))
    # The dialog asked about the name as typed, not the one with its ending.
    if Path(path).exists() and not confirm(
        parent, f"{Path(path).name} already exists. Replace it?", "Replace"
    ):
        return None
    return path


def save(parent: QWidget, path: str, data: bytes) -> None:
    try:
        write_file(Path(path), data)
    except InputError as error:
        show_error(parent, str(error))


def save_template(parent: QWidget) -> None:
    if path := ask_where(parent, "Save a Template", "bid-template", {"Workbook (*.xlsx)": ".xlsx"}):
        # Imported on demand, to keep the window quick to open.
        from core.storage.template import template_workbook

        save(parent, path, template_workbook())
