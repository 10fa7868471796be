"""Places on the command line: X,Y, or on a road map also the id of a node."""

import json
from contextlib import suppress
from typing import TYPE_CHECKING

from manyways.cli.exits import ExitCode, Failure
from manyways.cli.flags import number

if TYPE_CHECKING:
    from manyways.maps.kinds import AnyMap


def place(flag: str, text: str, map: "AnyMap") -> list[float] | str:
    """Parse `3,4`, or `[3, 4]` as messages print it. Text that is a node's id means that node, even with a comma."""
    from manyways.maps import RoadMap

    if _is_node(text, map):
        return text
    try:
        x, y = (number(part) for part in text.strip(" []()").split(","))
    except ValueError:
        if isinstance(map, RoadMap) and "," not in text:
            return text  # for `solve` to refuse, with some of the map's ids
        node = "a node's id, or " * isinstance(map, RoadMap)
        message = f"{flag} must be {node}X,Y such as 3,4 or -1.5,2.25, not {text!r}."
        raise Failure(message, ExitCode.BAD_INPUT) from None
    return [x, y]


def edge(flag: str, text: str, map: "AnyMap") -> list[object]:
    """Parse `a,b`, or `["a", "b"]`. Where ids have commas, the text is cut at the one that leaves two nodes."""
    cuts = [[text[:i], text[i + 1 :]] for i, character in enumerate(text) if character == ","]
    cuts = [[end if _is_node(end, map) else end.strip() for end in ends] for ends in cuts]
    fitting = [ends for ends in cuts if all(_is_node(end, map) for end in ends)]
    if not fitting:
        with suppress(ValueError, RecursionError):
            if isinstance(ends := json.loads(text), list):
                return ends
    if len(fitting or cuts) == 1:
        return [*(fitting or cuts)[0]]
    if fitting:
        choices = " or ".join(json.dumps(ends, ensure_ascii=False) for ends in fitting[:3])
        raise Failure(f"{flag} {text!r} can be read in several ways: write {choices}.", ExitCode.BAD_INPUT)
    raise Failure(f"{flag} must be FROM,TO, the ids of two nodes of a road map, not {text!r}.", ExitCode.BAD_INPUT)


def _is_node(text: str, map: "AnyMap") -> bool:
    from manyways.maps import InputError, RoadMap

    if not isinstance(map, RoadMap):
        return False
    try:
        map.ids.number_of(text, "node")
    except InputError:
        return False
    return True
