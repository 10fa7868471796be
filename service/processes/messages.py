"""The messages between a parent and its child: pickled pairs of a kind and a value, each after its length."""

import pickle
import struct
from enum import IntEnum, auto

LENGTH = struct.Struct("<Q")


class Kind(IntEnum):
    CALL = auto()  # to the child: a function and its arguments
    FETCH = auto()  # to the parent: what stored bytes the child needs; and back: those bytes
    ALLOW = auto()  # to the parent: the seconds from now after which it may kill the child
    PROGRESS = auto()
    REMARK = auto()
    RETURN = auto()
    RAISE = auto()


def encode(kind: int, value: object = None) -> tuple[bytes, bytes]:
    data = pickle.dumps((int(kind), value), pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(data)), data
