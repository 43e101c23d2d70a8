"""Opens the window, or says why it cannot."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from core.machine.caches import kernel_folder
from gui.display import has_display, missing_library, no_display_message


def launch(files: Sequence[str]) -> int:
    if problem := _why_not(files):
        print(problem, file=sys.stderr)
        return 2
    # Imported only now: without its system libraries, Qt cannot even be loaded.
    from gui.session import dispose_of, open_window

    application, window = open_window(files)
    window.owns_process = True
    status = application.exec()
    dispose_of(window)
    return status


def launch_self_test() -> int:
    if not has_display():
        print("There is no display, so the window is drawn off screen.")
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if problem := missing_library():
        print(problem, file=sys.stderr)
        return 1
    if getattr(sys, "frozen", False):
        # Settled before the test moves Stopout's other folders, so that its kernels are kept.
        kernel_folder()
    from gui._self_test import self_test

    return self_test()


def _why_not(files: Sequence[str]) -> str | None:
    for file in files:
        if file.startswith("-"):
            return f"error: {file} is for `stopout read` and `stopout run`; see stopout --help."
        if not Path(file).exists() and not has_display():
            return f"error: The file {file} was not found. See stopout --help."
    return missing_library() if has_display() else no_display_message("stopout")
