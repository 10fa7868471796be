"""The private folder in which a server or worker shares large bodies and decoded maps with its children."""

import os
import secrets
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock

from manyways.service.errors import disk_full

_PREFIX = "manyways-scratch-"
_LOCK = "lock"  # held while the folder is in use. The system releases it however the process ends


class Scratch:
    """Making one removes those of killed processes. It is made again if the system cleans it away."""

    def __init__(self, parent: Path | None = None) -> None:
        parent = parent or Path(tempfile.gettempdir())
        for folder in parent.glob(f"{_PREFIX}*"):
            _remove_if_abandoned(folder)
        self.folder = parent / f"{_PREFIX}{secrets.token_hex(8)}"
        self._lock: BaseFileLock | None = None
        self.restore()

    def restore(self) -> None:
        """Make the folder if it is missing. Where that fails, so will the write that needs it."""
        if not (self.folder / _LOCK).exists():
            with suppress(OSError):
                self.folder.mkdir(0o700, parents=True, exist_ok=True)
                if is_private(self.folder):
                    self._lock = FileLock(self.folder / _LOCK, timeout=1, thread_local=False)
                    self._lock.acquire()

    @contextmanager
    def file(self) -> Iterator[Path]:
        """A name for a file, which is removed afterwards."""
        self.restore()
        path = self.folder / f"body-{secrets.token_hex(8)}"
        if self.folder.exists() and not is_private(self.folder):
            raise disk_full() from PermissionError(f"{self.folder} belongs to another user")
        try:
            yield path
        finally:
            with suppress(OSError):
                path.unlink()

    def close(self) -> None:
        if self._lock is not None:
            self._lock.release()
        shutil.rmtree(self.folder, ignore_errors=True)


def is_private(folder: Path) -> bool:
    """Whether the folder is this user's. Once it was cleaned away, another user could make one of its name."""
    try:
        status = folder.lstat()
    except OSError:
        return False
    return stat.S_ISDIR(status.st_mode) and (os.name != "posix" or status.st_uid == os.geteuid())


def _remove_if_abandoned(folder: Path) -> None:
    if is_private(folder) and (folder / _LOCK).exists():
        with suppress(OSError):  # a lock that is held raises TimeoutError
            with FileLock(folder / _LOCK, timeout=0):
                pass
            shutil.rmtree(folder)
