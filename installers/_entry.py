"""Where the frozen program starts."""

import os
import sys

from core.machine.caches import cache_folder
from main import main

if __name__ == "__main__":
    # The window program on Windows has no streams, and libraries expect some.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    # PyInstaller's folder lasts for one run, and each run's first report would list all fonts anew.
    if fonts := cache_folder("fonts"):
        os.environ["MPLCONFIGDIR"] = str(fonts)
    sys.exit(main())
