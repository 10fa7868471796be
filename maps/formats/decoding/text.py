"""From bytes to lines, in whatever encoding they were saved."""

import codecs
import re

from manyways.maps.errors import InputError
from manyways.maps.limits import MAX_SIDE

_BYTE_ORDER_MARKS = (  # UTF-32 first, as its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MAX_LINES = 2 * MAX_SIDE + 100  # rows, a blank line after each, and titles


def decode(content: bytes) -> str:
    """The text, with `\\n` for every line ending."""
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"it is {encoding.upper()} text that is damaged or cut short.", "invalid_file") from None
        # Cells and numbers are ASCII in every code page, so a wrong guess can touch only titles and names.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ended files with Ctrl-Z
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    if (fence := re.match(r"\s*(```\w*)\n", text[:200])) and text.rstrip().endswith("\n```"):  # copied from Markdown
        return text[: fence.start(1)] + text[fence.end(1) :].rstrip()[:-3]
    return text


def is_in_code_page(content: bytes) -> bool:
    """Whether `decode` has to guess the encoding."""
    return not (content.isascii() or _wide_encoding(content) or content.decode(errors="replace").encode() == content)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even[:1]:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd[:1]:
        return "utf-16-be"
    return None


def split_lines(text: str) -> list[str]:
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"it has more than {_MAX_LINES:,} lines: use a smaller map.", "map_too_large")
    return text.split("\n")


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """The lines that are not blank, each with its number in an editor."""
    return [(number, line) for number, line in enumerate(split_lines(text), 1) if line and not line.isspace()]


def last_lines(text: str) -> list[str]:
    """The beginnings of the last 50 non-empty lines: a sample of the file that leaves out any titles."""
    lines: list[str] = []
    end = len(text.rstrip(",; \t\n"))  # a spreadsheet may export thousands of empty rows
    for _ in range(1000):
        start = text.rfind("\n", 0, end) + 1
        if (line := text[start : min(end, start + 2000)]).strip().strip(",;"):
            lines.append(line)
        if not start or len(lines) == 50:
            break
        end = start - 1
    return lines
