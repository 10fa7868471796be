"""Where compiled code is kept.

numba's own cache misses a changed callee in another file, and wants to write beside the sources. Here a module's
kernels are kept in the user's cache, under a hash of its source and of every solver module that it imports.
"""

import ast
import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import IndexDataCacheFile

_PACKAGE = ["manyways", "solver"]
_SOURCES = Path(__file__).parents[1]


class Locator:
    """numba's cache locator protocol: the folder of one function's compiled code."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._line = function.__code__.co_firstlineno
        self._key = source_key(Path(file))

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(cache_folder() / self._key)

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> str:
        return self._key

    def get_disambiguator(self) -> str:
        return str(self._line)


class _TolerantFiles(IndexDataCacheFile):  # type: ignore[misc]
    """numba's index and data files. One that is damaged, as by a power cut, counts as missing, and is written again."""

    def _load_index(self) -> Any:
        with suppress(Exception):  # unpickling can raise anything
            return super()._load_index()
        return {}

    def _load_data(self, name: str) -> Any:
        with suppress(Exception):
            return super()._load_data(name)
        return None

    def save(self, key: Any, data: Any) -> None:
        with suppress(OSError):  # on a full disk, the kernel is compiled again next time
            super().save(key, data)


def tolerate_damage(dispatcher: Any) -> Any:
    """Have a function that numba caches compile again where its files are damaged. numba itself would raise."""
    if hasattr(dispatcher, "_cache"):  # with NUMBA_DISABLE_JIT it is the plain function
        dispatcher._cache._cache_file.__class__ = _TolerantFiles
    return dispatcher


@cache
def cache_folder() -> Path:
    """`kernels` in MANYWAYS_CACHE_DIR or the user's cache; where that is read-only, a folder for this run alone."""
    folder = Path(os.environ.get("MANYWAYS_CACHE_DIR") or platformdirs.user_cache_dir("manyways")) / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(os.environ.get("MANYWAYS_RUN_KERNELS") or _folder_for_this_run(folder))
    return folder


def _folder_for_this_run(read_only: Path) -> str:
    folder = os.environ["MANYWAYS_RUN_KERNELS"] = tempfile.mkdtemp(prefix="manyways-")  # children inherit it
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with suppress(OSError):  # an image may have come with its kernels
        for file in read_only.glob("*/*"):
            (copies := Path(folder, file.parent.name)).mkdir(exist_ok=True)
            shutil.copyfile(file, copies / file.name)
    return folder


@cache
def source_key(file: Path) -> str:
    """A hash of `file`, of the solver modules that it imports at any depth, and of numba's version."""
    digests: dict[Path, bytes] = {}
    waiting = [file]
    while waiting:
        if (path := waiting.pop()) not in digests:
            digests[path], imported = _scan(path)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(digests.values())) + numba.__version__.encode()).hexdigest()[:20]


@cache
def _scan(file: Path) -> tuple[bytes, list[Path]]:
    """The digest of `file`, and the solver's files that it imports."""
    source = file.read_bytes()
    imported = [_defining_file(name) for name in _imported_names(file, source)]
    return hashlib.sha256(source).digest(), [path for path in imported if path is not None]


def _imported_names(file: Path, source: bytes) -> Iterator[list[str]]:
    """The dotted name of everything that an import statement names, in parts."""
    waiting: list[ast.AST] = [ast.parse(source)]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = node.module.split(".") if node.module else []
            if node.level:
                module = [*_PACKAGE, *file.parents[node.level - 1].relative_to(_SOURCES).parts, *module]
            yield from ([*module, alias.name] for alias in node.names)
        elif not isinstance(node, ast.FunctionDef):  # numba compiles no import statement, and sees only globals
            waiting += [child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr)]


def _defining_file(name: list[str]) -> Path | None:
    """The file of the longest prefix of `name` that is a module of the solver. For a package that is its `__init__`."""
    if name[: len(_PACKAGE)] != _PACKAGE:
        return None
    for end in range(len(name), len(_PACKAGE) - 1, -1):
        base = _SOURCES.joinpath(*name[len(_PACKAGE) : end])
        for path in (base / "__init__.py", base.with_suffix(".py")):
            if path.is_file():
                return path
    return None
