"""The coordinate reference system of a map, as text. Checking it needs no GIS library."""

import re

from manyways.maps.errors import InputError, shown

_MAX_CHARACTERS = 10_000
_PROJECTED = r"(PROJCS|PROJCRS|BOUNDCRS|COMPD_CS|COMPOUNDCRS)\[.*\]"
_NAMES_A_FILE = r"PARAMETERFILE|grids(?!=@null )|\+init|\+file|\+model"  # which PROJ would open; @null is none


def as_crs(given: object) -> str:
    """An EPSG code or WKT: the only two spellings that cannot be a path or a URL."""
    text = given.strip() if isinstance(given, str) and len(given) <= _MAX_CHARACTERS else ""
    if re.fullmatch(r"EPSG:[1-9]\d{3,5}", text, re.IGNORECASE | re.ASCII):
        return text.upper()
    if not (re.fullmatch(_PROJECTED, text, re.DOTALL) and "".join(text.split()).isprintable()):
        message = f'crs must be like "EPSG:32612", or the WKT of a projected system, not {shown(given)}.'
        raise InputError(message, field="crs")
    refuse_files(text)
    return text


def refuse_files(wkt: str) -> None:
    if re.search(_NAMES_A_FILE, wkt, re.IGNORECASE):
        raise InputError("crs names a file of datum shifts: use a system that has an EPSG code.", field="crs")
