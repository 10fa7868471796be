"""Telling a text table, whose cells have separators, from an ASCII map. Each function takes lines, the last first."""

import re
from collections import Counter

_SEPARATED = r"[,;\t]\s*[^\s,;]"
_NUMERIC = r"\d|true|false|inf|nan"
_DRAWN = r"^(?=.*[.#SGRY])[^\s\d,;]+[,;]*$"
_SOLID_WALL = r"^([#█*X+=@%-])\1{3,}"
_ONE_NUMBER = r"[-+]?[\d']*[.,]?\d*([eE][-+]?\d+)?[,;]*|\"[^\"]*\"[,;]*"


def is_table(lines: list[str]) -> bool:
    separated = _count(_SEPARATED, lines)
    if len(lines) == 1 and separated:
        return bool(_count(rf"{_NUMERIC}|(^|[,;\t])\s*[.#SG]\s*[,;\t]", lines))
    if 3 * separated > 2 * len(lines) or (3 * separated >= len(lines) and _count(_SEPARATED, lines[:1])):
        return True
    numeric = _count(_NUMERIC, lines)
    # A few lines of numbers beside a drawing give its size, or its start and goal.
    ends_drawn = _count(r"[^\s|]{2}", lines[:1]) and not _count(_NUMERIC, lines[:1])
    has_few_numbers = 2 * numeric < len(lines) and (ends_drawn or _count(_SOLID_WALL, lines) > 1)
    if numeric > _count(_DRAWN, lines) and not has_few_numbers:
        return not _has_digits_among_symbols(lines)
    return _has_bars(lines) or _has_repeated_words(lines)


def is_ascii_map(lines: list[str]) -> bool:
    """Whether lines that are no table have the symbols or the shape of a map."""
    if _count(rf"[.#█]|^[SGRY]+$|{_NUMERIC}", lines):
        return True
    same_length = max(Counter(map(len, lines)).values(), default=0)
    return same_length > 1 and 2 * same_length >= len(lines)


def _has_digits_among_symbols(lines: list[str]) -> bool:
    """Whether the digits stand side by side with other symbols, as in `S0011` or `# 1  2#`."""
    if _count(_SOLID_WALL, [line for line in lines if len(line) == len(lines[0])]):
        walled = sum(line[0] == line[-1] and not line[0].isalnum() for line in lines)
        if 2 * walled > len(lines):
            return True
    rows = [line for line in lines if len(line) == len(lines[0]) and not re.search(r"[\s,;|]|[a-z]{2}", line)]
    return len(rows) > 1 and any(re.search(r"\d", row) and not re.fullmatch(_ONE_NUMBER, row) for row in rows)


def _has_bars(lines: list[str]) -> bool:
    """Whether bars separate symbols, and are not the walls of a drawing."""
    rows = [line.split("|") for line in lines[:3]]
    return _is_rectangle(rows) and all(re.fullmatch(r" ?[^\s_+-]+ ?", field) for row in rows for field in row)


def _has_repeated_words(lines: list[str]) -> bool:
    rows = [line.split() for line in lines[:3]]
    words = [word for row in rows for word in row]
    return (
        _is_rectangle(rows)
        and all(len(word) > 1 and word.isalpha() for word in words)
        and len(set(words)) <= 4 <= len(words) - 2
    )


def _is_rectangle(rows: list[list[str]]) -> bool:
    return len(rows) > 1 and len(rows[0]) > 1 and all(len(row) == len(rows[0]) for row in rows)


def _count(pattern: str, lines: list[str]) -> int:
    return sum(bool(re.search(pattern, line, re.IGNORECASE)) for line in lines)
