"""Single files that are compressed with gzip or bzip2."""

import bz2
import gzip
import io
import re

from manyways.maps.errors import parsing
from manyways.maps.limits import MapLimits, check_unpacked

_CHUNK = 2**18


def is_compressed(content: bytes) -> bool:
    return bool(re.match(rb"\x1f\x8b\x08|BZh\d1AY", content))


def decompress(content: bytes, limits: MapLimits, already: int) -> bytes:
    """Stops once its output, with what is `already` unpacked, passes the limit: a stated size could be false."""
    kind, opener = ("a bzip2 file", bz2.open) if content.startswith(b"BZ") else ("a gzip file", gzip.open)
    output = io.BytesIO()
    with parsing(kind), opener(io.BytesIO(content)) as stream:
        while chunk := stream.read(_CHUNK):
            check_unpacked(already + output.tell() + len(chunk), limits)
            output.write(chunk)
    return output.getvalue()
