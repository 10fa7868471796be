"""Where the file of a CEC 2021 problem is found: in a folder that the user names, in the cache, or on the web."""

import hashlib
import os
import tempfile
from pathlib import Path

from manyways.maps.cec2021 import FILE_SHA256
from manyways.maps.errors import MapUnavailableError

SOURCE = "https://raw.githubusercontent.com/jinboszu/mmopp/1b11d0548e8d604b2c32dd01b6203912db96bc53/data/"
_TIMEOUT = (5, 15)  # seconds to connect, and to wait for the next bytes


def is_local(number: int) -> bool:
    """Whether `problem_file` needs no download."""
    return _local(number) is not None


def problem_file(number: int) -> tuple[str, bytes]:
    """The name and the content of a problem's file. Raises MapUnavailableError."""
    if found := _local(number):
        return found
    name = _name(number)
    if folder := os.environ.get("MANYWAYS_CEC2021_DIR"):
        cause = f"MANYWAYS_CEC2021_DIR names {folder}, which has no readable {name}"
        raise _unavailable(number, cause, "Unset it to allow a download")
    if os.environ.get("MANYWAYS_OFFLINE", "").strip().lower() not in ("", "0", "false", "no", "off"):
        cause = "it is not in the cache, and MANYWAYS_OFFLINE forbids downloads"
        raise _unavailable(number, cause, "Run `manyways maps fetch` once without MANYWAYS_OFFLINE")
    try:
        _cache().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=_cache()).close()
    except OSError:  # the cache is read-only: download to a temporary folder each time
        with tempfile.TemporaryDirectory() as scratch:
            return name, _download(number, Path(scratch))
    return name, _download(number, _cache())


def _name(number: int) -> str:
    return f"Problem_{number}.json"


def _cache() -> Path:
    import platformdirs

    return Path(os.environ.get("MANYWAYS_CACHE_DIR") or platformdirs.user_cache_dir("manyways")) / "cec2021"


def _local(number: int) -> tuple[str, bytes] | None:
    name = _name(number)
    if folder := os.environ.get("MANYWAYS_CEC2021_DIR"):
        path = Path(folder).expanduser() / name
        return _read(path) or _read(path.with_suffix(".mat"))
    cached = _read(_cache() / name)
    return cached if cached and hashlib.sha256(cached[1]).hexdigest() == FILE_SHA256[number] else None


def _read(path: Path) -> tuple[str, bytes] | None:
    try:
        return path.name, path.read_bytes()
    except OSError:
        return None


def _download(number: int, folder: Path) -> bytes:
    import pooch

    name = _name(number)
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
    try:
        path = pooch.retrieve(SOURCE + name, f"sha256:{FILE_SHA256[number]}", name, folder, downloader=downloader)
        return Path(path).read_bytes()
    except OSError as error:  # the exceptions of the requests library are OSErrors
        status = getattr(getattr(error, "response", None), "status_code", None)
        cause = f"its download failed ({f'HTTP {status}' if status else type(error).__name__})"
    except ValueError:
        cause = "the download has the wrong checksum, and was discarded"
    raise _unavailable(number, cause, "Check the network and any proxy, and try again")


def _unavailable(number: int, cause: str, fix: str) -> MapUnavailableError:
    return MapUnavailableError(
        f"cec2021-{number} is not available: {cause}. {fix}; or save {SOURCE}{_name(number)} in a folder, and name "
        "that in MANYWAYS_CEC2021_DIR. The catalogue's roads-* maps need no download."
    )
