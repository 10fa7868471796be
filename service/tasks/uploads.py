"""Maps on their way into the store: from JSON, from a form of files, or from the catalogue."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from python_multipart import create_form_parser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File

from manyways.maps import CATALOGUE, InputError
from manyways.maps.errors import shown, suggest
from manyways.maps.formats.decoding.text import decode
from manyways.maps.formats.options import Options
from manyways.maps.kinds import AnyMap
from manyways.maps.reading.from_bytes import read_files
from manyways.maps.reading.preview import preview
from manyways.service.limits import MAX_FORM_PARTS, Limits
from manyways.service.processes.spool import Body, opened
from manyways.service.records import PackedMap
from manyways.service.tasks.intake import check_name, checked_map, parse_json
from manyways.service.tasks.packing import pack

_LAYER, _LEGEND = "layer.", "legend."
_OPTIONS = ("invert", "unknown", "labels", "read_as", "profile")
_FIELDS = ("file", "name", *_OPTIONS, "legend", "elevation", "layer.NAME", "legend.NAME")
_TRUTHS = {"true": True, "1": True, "on": True, "yes": True, "false": False, "0": False, "off": False, "no": False}


class _Part(NamedTuple):
    field: str
    file_name: str | None
    data: bytes


class _Form(NamedTuple):
    read: Callable[[Options], AnyMap]
    options: Options
    name: str | None
    file_name: str | None


class Upload(NamedTuple):
    map: PackedMap
    name: str | None
    remarks: tuple[str, ...]


def catalogue_map(id: str) -> PackedMap:
    return pack(CATALOGUE[id].load())


def uploaded_map(body: Body, content_type: str, name: str | None, limits: Limits) -> Upload:
    if _is_form(content_type):
        form = _form(_parts(body, content_type), limits)
        map, name = form.read(form.options), form.name or name or form.file_name
    else:
        map = checked_map(parse_json(body, limits), limits)
    return Upload(pack(map), None if name is None else check_name(name, "name"), map.remarks)


def previewed_map(body: Body, content_type: str, limits: Limits) -> dict[str, Any]:
    """How the files of a form would be read."""
    if not _is_form(content_type):
        raise InputError("the body must be a form of files. With curl: -F file=@map.png", "invalid_form")
    form = _form(_parts(body, content_type), limits)
    return preview(form.read, form.options)


def _is_form(content_type: str) -> bool:
    return content_type.lower().startswith("multipart/form-data")


def _form(parts: list[_Part], limits: Limits) -> _Form:
    files: dict[str, bytes] = {}
    further: dict[str, str] = {}  # the name in `files` of each layer and of the elevation, by its field
    legends: dict[str, list[str]] = {}  # by field
    settings: dict[str, Any] = {}
    for field, file_name, data in parts:
        if field == "file":
            files[_unused(file_name or "map", files)] = data
        elif field.startswith(_LAYER) or field == "elevation":
            if field in further:
                raise InputError(f"the form has {shown(field)} twice: send one file a layer.", field="layers")
            if data or file_name or field != "elevation":  # a browser sends an empty input too
                further[field] = f"{field}/{file_name or 'layer'}"  # two layers' files may have one name
                files[further[field]] = data
        elif field == "legend" or field.startswith(_LEGEND):
            if data or file_name:  # the line break tells a file's content from the name of a file in a zip
                legends.setdefault(field, []).append(decode(data) + "\n" * bool(file_name))
        elif field in _FIELDS:
            settings[field] = data.decode(errors="replace")
        else:
            message = f"the form field {shown(field)} is unknown. {suggest(field, _FIELDS)}"
            raise InputError(message, "unknown_field", field[:60])
    first = next((part for part in parts if part.field == "file"), None)
    if first is None:
        raise InputError('the form has no field "file". With curl: -F file=@map.png', "map_required", "file")
    settings = {option: value for option, value in settings.items() if value}
    name = settings.pop("name", None)
    if "invert" in settings:
        settings["invert"] = _truth(settings["invert"])
    read = partial(
        read_files,
        files,
        legend=legends.pop("legend", None),
        elevation=further.pop("elevation", None),
        layers={field.removeprefix(_LAYER): file for field, file in further.items()},
        layer_legends={field.removeprefix(_LEGEND): legend for field, legend in legends.items()},
    )
    return _Form(read, Options(**settings, limits=limits.of_maps), name, first.file_name)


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
        file.file_object.truncate(0)  # frees it. Older parsers fail if it is closed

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
