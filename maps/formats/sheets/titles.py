"""The rows above a table that are no part of it: titles, a header of words, and lines that state its size."""

import re
from collections.abc import Iterable, Sequence

from manyways.maps.formats.sheets.sheet import is_word
from manyways.maps.formats.values.colours import rgb_of
from manyways.maps.formats.values.legend import Legend
from manyways.maps.formats.values.symbols import MARKS


def is_text(fields: list[str], width: int, later: Iterable[list[str]], legend: Legend | None) -> bool:
    """Whether a leading row is a title or a header of words, and cannot be a row of cells, even one with mistakes.

    `later` has the rows below it. `legend` is None if the row is too short to be a row of symbols.
    """
    filled = [field.strip() for field in fields if field.strip()]
    if filled[0] == "#":  # a comment, or the label of an index column
        del filled[0]
    words = [field for field in filled if is_word(field)]
    if not any(is_word(piece) for word in words for piece in re.split(r'[\s,;|"]+', word)):
        return False  # numbers with another separator
    if legend is not None and _are_symbols(words, later, legend):
        return False
    if len(words) == len(filled):
        has_letters = any(letter.isalpha() for word in words for letter in word)
        return len(fields) != width or len(words) == 1 or (has_letters and len(set(words)) == len(words))
    return len(fields) != width and 2 * len(words) >= len(filled) and any(len(word) > 2 for word in words)


def _are_symbols(words: list[str], later: Iterable[list[str]], legend: Legend) -> bool:
    """Whether words are known as cells, or are single characters that recur below, other than as names of rows."""
    if all(is_cell_symbol(word, legend) for word in words):
        return True
    below = (field for row in later for field in [field.strip() for field in row if field.strip()][1:])
    return all(len(word) == 1 for word in words) and any(field in words for field in below)


def is_cell_symbol(field: str, legend: Legend) -> bool:
    """Whether a field is known to be a cell, and so no label."""
    field = field.strip()
    is_known = field.upper() in MARKS or field == "NA" or rgb_of(field) is not None
    return is_known or (bool(field) and legend.of_symbol(field) is not None)


def whole_numbers(line: str) -> list[int]:
    """The numbers of a line such as "3 4" or "12x10"; none if it holds anything else."""
    is_numbers = len(line) <= 100 and re.fullmatch(r"\s*\d{1,7}(\s*[ \t,;xX]\s*\d{1,7})*[\s,;]*", line, re.ASCII)
    return [int(number) for number in re.findall(r"\d+", line)] if is_numbers else []


def states_size(numbers: Sequence[int], width: int, height: int) -> bool:
    """Whether `numbers` begin with the size of a grid: its sides in either order, or the one side of a square."""
    return sorted(numbers[:2]) == sorted((width, height)) or list(numbers[:1]) == [width] == [height]
