"""XML that is safe to parse."""

import re
from contextlib import suppress

from manyways.maps.errors import InputError
from manyways.maps.formats.decoding.text import decode

_CODE_PAGE = re.compile(
    rb"""\s*<\?xml[^>]*encoding\s*=\s*["']((?:iso|windows|cp|koi|gb|big|shift|euc)[\w-]{1,12})""", re.I
)


def safe_xml(content: bytes) -> bytes:
    """As UTF-8, without its declaration. A DTD is refused: its entities could name files or grow without bound."""
    text = None
    if declared := _CODE_PAGE.match(content[:200]):
        with suppress(LookupError, UnicodeDecodeError):
            text = content.decode(declared[1].decode())
    text = decode(content) if text is None else text
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InputError("it has a DOCTYPE or entities, which are not read: remove them.", "invalid_file")
    declaration = re.match(r"\s*<\?xml\s[^>]*>", text)
    return text[declaration.end() if declaration else 0 :].encode(errors="replace")
