"""What an installed program must do, in another folder and with no Python on the path."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

_KERNEL = "_internal/core/counterfactual/_truthful.py"
_RIGHT, _WRONG = b"price - discount / supply", b"price + discount / supply"
_PATIENCE_SECONDS = 1200


def expect(holds: object, what: str) -> None:
    print(f"{'ok' if holds else 'FAILED'}: {what}", flush=True)
    if not holds:
        sys.exit(1)


def self_test(command: Sequence[str], environment: Mapping[str, str], folder: str) -> int | None:
    """Run a program's self-test. Return how many kernels it compiled, or `None` if it failed."""
    done = subprocess.run(
        [*command, "self-test"],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=_PATIENCE_SECONDS,
    )
    print(said := done.stdout.decode("ascii", errors="ignore"), flush=True)
    if done.returncode not in (0, 1):
        expect(False, f"the program crashed with status {done.returncode}")
    count = re.search(r"Kernels compiled: (\d+)", said)
    return int(count[1]) if count and done.returncode == 0 else None


def check_caches(run: Callable[[Path], int | None], program: Path, caches: Path) -> None:
    """Check that a second start reuses the first one's caches. On Windows it starts the window."""

    def font_lists() -> list[int]:
        return [path.stat().st_mtime_ns for path in caches.glob("fonts/fontlist*.json")]

    expect(run(program), "the first start passes the self-test")
    listed = font_lists()
    other = program.with_stem("stopout-window") if program.suffix == ".exe" else program
    expect(run(other) == 0, "a second start compiles nothing")
    expect(listed and listed == font_lists(), "the fonts are listed once")


def check_program(program: Path, *, is_sealed: bool) -> None:
    """Self-test a built program. One that `is_sealed` by a signature is left unchanged."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "NUMBA"))}
        environment |= {"PATH": folder, "STOPOUT_HOME": folder}

        def run(which: Path = program) -> int | None:
            return self_test([str(which)], environment, folder)

        check_caches(run, program, Path(folder))
        if not is_sealed:
            # A rebuild at its most deceptive: one kernel differs, in a file of that size and date.
            kernel = program.parent / _KERNEL
            source, before = kernel.read_bytes(), kernel.stat()
            expect(_RIGHT in source, "the kernel to change is there")
            kernel.write_bytes(source.replace(_RIGHT, _WRONG))
            os.utime(kernel, ns=(before.st_atime_ns, before.st_mtime_ns))
            expect(run() is None, "a changed kernel is compiled anew, and the self-test catches it")
