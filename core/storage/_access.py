"""Gives the draft that will replace a file the same readers and writers."""

import ctypes
import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_LINUX_LIST = "system.posix_acl_access"
_MAC_LIST_ONLY = 1

if sys.platform == "win32":
    _LIST, _PROTECTED, _UNPROTECTED = 0x4, 0x80000000, 0x20000000
    _IS_PROTECTED, _FILE, _ACCESS_DENIED = 0x1000, 1, 5
    _SECURITY = ctypes.WinDLL("advapi32")

    @contextmanager
    def access_of(target: Path, draft: Path) -> Iterator[None]:
        """Gives the draft the target's access list. A failure undoes that, to allow deleting it."""
        wanted, own = _descriptor(target), _descriptor(draft)
        if wanted is None or own is None or wanted == own:
            yield
            return
        if _grant(draft, wanted) == _ACCESS_DENIED and _is_protected(wanted):
            raise OSError(errno.EACCES, "its restricted access could not be kept")
        try:
            yield
        except BaseException:
            _grant(draft, own)
            raise

    def _descriptor(path: Path) -> bytes | None:
        """Reads a file's security descriptor; a new file or a drive without lists gives `None`."""
        size = ctypes.c_ulong()
        _SECURITY.GetFileSecurityW(str(path), _LIST, None, 0, ctypes.byref(size))
        found = ctypes.create_string_buffer(size.value)
        is_read = _SECURITY.GetFileSecurityW(str(path), _LIST, found, size, ctypes.byref(size))
        return found.raw if is_read else None

    def _is_protected(descriptor: bytes) -> bool:
        """Tells whether the access list shuts out the rights that its folder would pass on."""
        control, revision = ctypes.c_ushort(), ctypes.c_ulong()
        _SECURITY.GetSecurityDescriptorControl(descriptor, *map(ctypes.byref, (control, revision)))
        return bool(control.value & _IS_PROTECTED)

    def _grant(path: Path, descriptor: bytes) -> int:
        """Gives the file this descriptor's access list, and returns Windows' error number or 0."""
        present, entries, default = ctypes.c_int(), ctypes.c_void_p(), ctypes.c_int()
        answers = map(ctypes.byref, (present, entries, default))
        # No list at all would let everyone in.
        if not (_SECURITY.GetSecurityDescriptorDacl(descriptor, *answers) and entries):
            return 0
        parts = ctypes.c_ulong(_LIST | (_PROTECTED if _is_protected(descriptor) else _UNPROTECTED))
        return int(
            _SECURITY.SetNamedSecurityInfoW(str(path), _FILE, parts, None, None, entries, None)
        )

else:

    @contextmanager
    def access_of(target: Path, draft: Path) -> Iterator[None]:
        """Gives the draft the target's group, permissions and access list, if the drive can."""
        if target.exists():
            status = target.stat()
            with suppress(OSError):
                os.chown(draft, -1, status.st_gid)
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(status.st_mode))
            with suppress(OSError):
                _copy_list(target, draft)
        yield

    def _copy_list(target: Path, draft: Path) -> None:
        if sys.platform == "darwin":
            ctypes.CDLL(None).copyfile(bytes(target), bytes(draft), None, _MAC_LIST_ONLY)
        elif sys.platform == "linux":
            if _LINUX_LIST in os.listxattr(target):
                os.setxattr(draft, _LINUX_LIST, os.getxattr(target, _LINUX_LIST))
            else:
                # The draft may have inherited a list from its folder.
                os.removexattr(draft, _LINUX_LIST)
