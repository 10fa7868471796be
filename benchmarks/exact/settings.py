"""What the command line tells every table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from benchmarks.exact.timing import require


@dataclass(frozen=True)
class Settings:
    data: Path
    rows: Sequence[str]  # shell patterns for the names of the rows to measure
    peer_limit: float  # seconds

    def chosen(self, names: Iterable[str]) -> list[str]:
        """Those of a table's rows that were asked for."""
        names = list(names)
        chosen = [name for name in names if any(fnmatchcase(name, pattern) for pattern in self.rows)]
        require(bool(chosen), f"--rows matches none of {', '.join(names)}")
        return chosen
