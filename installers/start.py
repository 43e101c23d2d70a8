"""Sets Stopout up in .venv beside its source, then opens the window or runs the tests.

python3 installers/start.py [FILE]...
python3 installers/start.py --test [--slow] [pytest options]

Without a display it runs the first sample in the terminal. It must work on a Python with nothing
installed, so it imports only what needs no library.
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

_ROOT = Path(__file__).resolve().parent.parent
_ENVIRONMENT = _ROOT / ".venv"
_SCRIPTS = _ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
_PYTHON = str(_SCRIPTS / "python")


def _set_up(*, for_tests: bool) -> None:
    """Installs again only when the requirements, or the project's place, have changed."""
    wanted = hashlib.sha256((_ROOT / "pyproject.toml").read_bytes() + bytes(_ROOT)).hexdigest()
    stamp = _ENVIRONMENT / ("installed-for-tests" if for_tests else "installed")
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv; the first time, this takes a few minutes.", flush=True)
    venv.create(_ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = [_PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e"]
    subprocess.run([*install, ".[dev]" if for_tests else "."], cwd=_ROOT, check=True)
    stamp.write_text(wanted)


def _test(options: list[str]) -> int:
    # Every core is busy with a test, without BLAS's own threads.
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "OPENBLAS_NUM_THREADS": "1"}
    options = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal", *options]
    check = "import sys, gui.display as d; sys.exit(d.missing_library())"
    return subprocess.call([_PYTHON, "-c", check], cwd=_ROOT, env=environment) or subprocess.call(
        [_PYTHON, "-m", "pytest", *options], cwd=_ROOT, env=environment
    )


def _main(arguments: list[str]) -> int:
    sys.path.insert(0, str(_ROOT))
    from installers._pythons import obstacle

    sentence = obstacle()
    if sentence:
        print(sentence, file=sys.stderr)
        return 2
    for_tests = arguments[:1] == ["--test"]
    try:
        _set_up(for_tests=for_tests)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"Setting up failed: {error}", file=sys.stderr)
        return 1
    if for_tests:
        return _test(arguments[1:])

    from gui.display import has_display, no_display_message, sample_arguments

    if not arguments and not has_display():
        print("Stopout is set up.", no_display_message(os.path.relpath(_SCRIPTS / "stopout")))
        print("Running it now. The first run also compiles, for up to a minute.\n", flush=True)
        arguments = sample_arguments()
    return subprocess.call([_PYTHON, str(_ROOT / "main.py"), *arguments])


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
