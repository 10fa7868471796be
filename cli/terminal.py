"""Writing for people: answers go to standard output, remarks and progress to standard error.

Nothing here interprets Rich's markup, so users' text stays text. In a pipe there is no colour, frame or wrapping.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with 1. Here answers that nobody reads raise, and such remarks are dropped."""
        if not self.stderr:
            raise BrokenPipeError
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())  # or Python's flush at exit fails again


def console(stderr: bool = False) -> Console:
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def printable(text: object) -> str:
    """`text` with control characters spelled out, so that a label cannot send escape sequences to the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def say(remark: str, style: str | None = None) -> None:
    """Write a remark to standard error."""
    console(stderr=True).print("\n".join(map(printable, remark.split("\n"))), style=style, soft_wrap=True)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]], left: Sequence[int] = (0,)) -> None:
    """Print aligned columns. Those whose index is in `left` are left-aligned, the others right-aligned."""
    lines = [[printable(value) for value in row] for row in (headers, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    screen = console()
    if screen.is_terminal and sum(widths) + 3 * len(widths) <= screen.width:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for i, header in enumerate(lines[0]):
            table.add_column(Text(header), justify="left" if i in left else "right")
        for line in lines[1:]:
            table.add_row(*map(Text, line))
        screen.print(table)
        return
    for line in lines:  # also when too wide for the terminal, where Rich would cut digits off
        cells = (text.ljust(widths[i]) if i in left else text.rjust(widths[i]) for i, text in enumerate(line))
        print("  ".join(cells).rstrip())


def gap_so_far(gap: float) -> str:
    from manyways.solver.exports.wording import percent

    return f"within {percent(gap)} of optimal"


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share done. On a terminal, its first call shows the bar.

    A share that has a `gap` shows that too.
    """
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    proof = TextColumn("{task.fields[gap]}", markup=False)
    bar = Progress(*columns, proof, console=console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(printable(title), total=1, gap="")

    def show(share: float) -> None:
        if sys.stderr.isatty():
            gap = getattr(share, "gap", None)
            bar.update(task, completed=share, gap="" if gap is None else gap_so_far(gap))
            bar.start()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
