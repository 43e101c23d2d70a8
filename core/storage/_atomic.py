"""Writing that leaves either the old file or the new one, never part of one."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from core.errors import InputError


def write_file(path: Path, data: bytes) -> None:
    draft = path.with_name(f".stopout-{secrets.token_hex(4)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
