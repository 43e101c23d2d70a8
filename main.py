"""Stopout's entry point: a command runs without Qt, and anything else opens the window."""

import gc
import os
import sys
from collections.abc import Sequence

_COMMANDS = ("read", "run", "plan", "ladder", "refresh", "simulate", "self-test")
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(argv: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else list(argv)
    if argv is None:
        # Stopout has its own threads for every core, and the library's would only spin beside them.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments == ["self-test"]:
        from gui.launch import launch_self_test

        return launch_self_test()
    if arguments and (arguments[0] in _COMMANDS or arguments[0].startswith("-")):
        if argv is None:
            # A command makes many objects that last and little garbage.
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        try:
            from core.cli.main import main as run_command
        except KeyboardInterrupt:
            # Loading the libraries takes a second, and Ctrl-C then is no fault either.
            print("Cancelled.", file=sys.stderr)
            return 130
        status = run_command(arguments, owns_process=argv is None)
        if argv is None:
            # Python's exit would otherwise search every library for garbage.
            gc.freeze()
        return status
    from gui.launch import launch

    return launch(arguments)


if __name__ == "__main__":
    sys.exit(main())
