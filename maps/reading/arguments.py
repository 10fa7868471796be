"""The arguments that `read_map` and `load_map` share, checked."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from manyways.maps.errors import InputError, shown, within
from manyways.maps.formats.decoding.detection import File
from manyways.maps.formats.decoding.text import decode
from manyways.maps.formats.values.legend import NO_LEGEND, Legend, make_legend
from manyways.maps.formats.values.legend_text import Entries, is_legend_text, parse_entries
from manyways.maps.reading.files import display_name

# A mapping, the text of a legend, the name of its file, or a list of these.
LegendSource = Mapping[Any, Any] | str | os.PathLike[str] | list[Any]
FindFile = Callable[[Any], File]


def layer_sources(layers: object, kind: Any) -> Mapping[str, Any]:
    if layers is None:
        return {}
    if not (isinstance(layers, Mapping) and all(isinstance(source, kind) for source in layers.values())):
        raise InputError(f'layers must be like {{"risk": "risk.csv"}}, not {shown(layers)}.', field="layers")
    return layers


def as_legend(source: object, find: FindFile) -> Legend:
    return NO_LEGEND if source is None else make_legend(legend_entries(source, find))


def as_layer_legends(sources: object, find: FindFile) -> dict[str, Legend]:
    if not isinstance(sources, Mapping | None):
        message = f'layer_legends must be like {{"cover": {{11: "wall", 41: 2}}}}, not {shown(sources)}.'
        raise InputError(message, field="layer_legends")
    legends = {}
    for name, source in (sources or {}).items():
        with within(f"layer {shown(name)}"):
            legends[name] = as_legend(source, find)
            if mark := next(
                (m for m in legends[name].meanings() if isinstance(m, str) and m not in ("wall", "open")), None
            ):
                message = f"its legend has {mark!r}, but a layer's legend gives only costs, 'open' and 'wall'."
                raise InputError(message, field="layer_legends")
    return legends


def legend_entries(source: object, find: FindFile) -> Entries:
    """The keys and meanings of a legend, however it is given."""
    if isinstance(source, Mapping):
        return list(source.items())
    if isinstance(source, list) and not any(isinstance(part, list) for part in source):
        return [entry for part in source for entry in legend_entries(part, find)]
    if isinstance(source, str) and is_legend_text(source):
        return parse_entries(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f'legend must be like {{1: "wall", 2: "start"}}, not {shown(source)}.', field="legend")
    try:
        file = find(source)
    except InputError as error:
        if error.code != "missing_file":
            raise
        raise InputError(f"legend is neither like 1=wall nor a file: {error}", "missing_file", "legend") from None
    with within(display_name(file)):
        return parse_entries(decode(file.content))
