"""Maps on their way into the store: from JSON, from a form of files, or from the catalogue."""

from typing import Any, NamedTuple

from python_multipart import create_form_parser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File

from manyways.maps import CATALOGUE, InputError, Map, read_map
from manyways.maps.errors import shown, suggest
from manyways.service.limits import MAX_FORM_PARTS, Limits
from manyways.service.processes.spool import Body, opened
from manyways.service.records import PackedMap
from manyways.service.tasks.intake import check_name, pack, parse_json

_LAYER = "layer."
_FIELDS = ("file", "name", "invert", "unknown", "labels", f"{_LAYER}NAME")
_TRUTHS = {"true": True, "1": True, "on": True, "yes": True, "false": False, "0": False, "off": False, "no": False}


class _Part(NamedTuple):
    field: str
    file_name: str | None
    data: bytes


def catalogue_map(id: str) -> PackedMap:
    return pack(CATALOGUE[id].load())


def uploaded_map(body: Body, content_type: str, name: str | None, limits: Limits) -> tuple[PackedMap, str | None]:
    """The map in a body, and its name."""
    if content_type.lower().startswith("multipart/form-data"):
        map, name = _from_form(_parts(body, content_type), name, limits)
    else:
        map = Map.from_dict(parse_json(body, limits), limits.of_maps)
    return pack(map), None if name is None else check_name(name, "name")


def _from_form(parts: list[_Part], name: str | None, limits: Limits) -> tuple[Map, str | None]:
    files: dict[str, bytes] = {}
    layers: dict[str, str] = {}
    options: dict[str, Any] = {}
    for field, file_name, data in parts:
        if field == "file":
            files[_unused(file_name or "map", files)] = data
        elif field.startswith(_LAYER):
            layer = field.removeprefix(_LAYER)
            if layer in layers:
                raise InputError(f"the form has {shown(field)} twice: send one file a layer.", field="layers")
            layers[layer] = f"{field}/{file_name or 'layer'}"  # two layers' files may have one name
            files[layers[layer]] = data
        elif field in _FIELDS:
            options[field] = data.decode(errors="replace")
        else:
            message = f"the form field {shown(field)} is unknown. {suggest(field, _FIELDS)}"
            raise InputError(message, "unknown_field", field[:60])
    first = next((part for part in parts if part.field == "file"), None)
    if first is None:
        raise InputError('the form has no field "file". With curl: -F file=@map.png', "map_required", "file")
    options = {option: value for option, value in options.items() if value}  # as a browser sends an empty input
    name = options.pop("name", name) or first.file_name
    if "invert" in options:
        options["invert"] = _truth(options["invert"])
    return read_map(files, layers=layers, limits=limits.of_maps, **options), name


def _unused(file_name: str, files: dict[str, bytes]) -> str:
    if file_name in files:
        raise InputError(f"the form has two files named {shown(file_name)}: rename one.", field="file")
    return file_name


def _truth(text: str) -> bool:
    if text.lower() not in _TRUTHS:
        raise InputError(f"invert must be true or false, not {shown(text)}.", field="invert")
    return _TRUTHS[text.lower()]


def _parts(body: Body, content_type: str) -> list[_Part]:
    parts: list[_Part] = []
    ended = []

    def add(field: bytes | None, file_name: bytes | None, data: bytes) -> None:
        if len(parts) == MAX_FORM_PARTS:
            raise InputError(f"the form has more than {MAX_FORM_PARTS} parts.", "body_too_large")
        named = file_name.decode(errors="replace") if file_name else None
        parts.append(_Part((field or b"").decode(errors="replace"), named, data))

    def on_field(field: Field) -> None:
        add(field.field_name, None, field.value or b"")

    def on_file(file: File) -> None:
        file.file_object.seek(0)
        add(file.field_name, file.file_name, file.file_object.read())
        file.close()

    try:
        headers = {"Content-Type": content_type.encode("latin-1")}
        parser = create_form_parser(headers, on_field, on_file, {"MAX_MEMORY_FILE_SIZE": 2**40})
        parser.on_end = lambda: ended.append(True)
        with opened(body) as stream:
            while chunk := stream.read(2**20):
                parser.write(chunk)
        parser.finalize()
    except FormParserError as error:
        raise InputError(f"the body is not a well-formed multipart form: {error}", "invalid_form") from None
    if not ended:
        raise InputError("the form is cut short: its closing boundary is missing.", "invalid_form")
    return parts
