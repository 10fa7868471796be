"""The ids of a road map's nodes, and the way from an id to a node's number."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from manyways.maps.cells import as_list, is_whole
from manyways.maps.errors import InputError, shown

NodeId = int | str

_WHOLE = range(-(2**63), 2**63)
_MAX_CHARACTERS = 1000


def is_node_id(value: object) -> bool:
    return isinstance(value, str) or is_whole(value)


class NodeIds:
    """`array` has each node's id: 64-bit integers if all are whole numbers, else objects. Raises InputError."""

    def __init__(self, given: Any) -> None:
        if isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind == "i":
            self.array: NDArray[Any] = given.astype(np.int64, copy=given.flags.writeable)
        else:
            ids = [_checked(each) for each in as_list(given, "nodes", '["a", "b"]')]
            self.array = np.array(ids, object if any(isinstance(each, str) for each in ids) else np.int64)
        self.array.flags.writeable = False

    def require_distinct(self) -> None:
        if self.array.dtype == object:
            repeated = [each for number, each in enumerate(self.array.tolist()) if self._numbers[each] != number]
        else:
            rising = self.array[self._order]
            repeated = rising[1:][rising[1:] == rising[:-1]][:1].tolist()
        if repeated:
            raise InputError(f"two nodes have the id {shown(repeated[0])}: give each its own.", field="nodes")

    def __getitem__(self, number: int) -> NodeId:
        return self.array[number : number + 1].tolist()[0]  # type: ignore[no-any-return]

    def number_of(self, id: Any, field: str) -> int:
        """Where no node has just that id, 7 and "7" stand for each other: text is all that a command line has."""
        if not is_node_id(id):
            raise InputError(f"{field} must be a node's id, text or a whole number, not {shown(id)}.", field=field)
        id = str(id) if isinstance(id, str) else int(id)
        number = self._find(id)
        if number is None and isinstance(id, int) and id in _WHOLE:
            number = self._find(str(id))
        elif number is None and isinstance(id, str) and len(id) < 21 and id.removeprefix("-").isdecimal():
            number = self._find(int(id))
        if number is None:
            some = ", ".join(shown(each) for each in self.array[:3].tolist())
            raise InputError(
                f"{field} {shown(id)} is no node of the map. Its ids begin: {some}.", "unknown_node", field
            )
        return number

    def _find(self, id: NodeId) -> int | None:
        if self.array.dtype == object:
            return self._numbers.get(id)
        if isinstance(id, str) or id not in _WHOLE:
            return None
        place = int(self.array.searchsorted(id, sorter=self._order))
        return int(self._order[place]) if place < len(self.array) and self.array[self._order[place]] == id else None

    @cached_property
    def _order(self) -> NDArray[np.intp]:
        return self.array.argsort(kind="stable")

    @cached_property
    def _numbers(self) -> dict[NodeId, int]:
        return dict(zip(self.array.tolist(), range(len(self.array)), strict=True))


def _checked(id: Any) -> NodeId:
    if isinstance(id, str) and len(id) <= _MAX_CHARACTERS and (id.isascii() or _is_unicode(id)):
        return str(id)
    if is_whole(id) and int(id) in _WHOLE:
        return int(id)
    message = f"a node's id must be text of up to {_MAX_CHARACTERS:,} characters or a whole number of 64 bits"
    raise InputError(f"{message}, not {shown(id)}.", field="nodes")


def _is_unicode(text: str) -> bool:
    """False for half a surrogate pair, which no file can hold."""
    return text.encode(errors="replace").decode() == text
