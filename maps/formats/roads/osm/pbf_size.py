"""The unpacked size of a PBF file, from the headers of its blocks. The library has no limit on their sum."""

from collections.abc import Iterator

_DATA_SIZE = 3  # the field of a BlobHeader
_RAW_SIZE = 2  # the field of a Blob
_VARINT, _BYTES = 0, 2  # wire types of protocol buffers


def unpacked_size(content: bytes) -> int:
    """Raises ValueError or IndexError if the file is damaged."""
    total = at = 0
    while at < len(content):
        blob = at + 4 + int.from_bytes(content[at : at + 4], "big")
        sizes = list(_numbers(content, at + 4, blob, _DATA_SIZE))
        if len(sizes) != 1 or blob + sizes[0] > len(content):
            raise ValueError("a block is incomplete")
        at = blob + sizes[0]
        total += max([sizes[0], *_numbers(content, blob, at, _RAW_SIZE)])
    return total


def _numbers(content: bytes, at: int, end: int, field: int) -> Iterator[int]:
    """The values of an integer `field` in the message from `at` to `end`."""
    while at < end:
        key, at = _varint(content, at)
        value, at = _varint(content, at)
        if key & 7 == _BYTES:
            at += value
        elif key & 7 != _VARINT:
            raise ValueError("a block has an unknown field")
        elif key >> 3 == field:
            yield value


def _varint(content: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(10):
        value |= (content[at + place] & 127) << 7 * place
        if content[at + place] < 128:
            return value, at + place + 1
    raise ValueError("a number is too long")
