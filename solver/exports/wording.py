"""Costs, counts and names as exports and the command line write them."""

import math
from collections.abc import Sequence
from decimal import Decimal


def decimal(cost: float) -> str:
    """A cost without an exponent and without trailing zeros."""
    if isinstance(cost, int):
        return str(cost)
    return format(Decimal(repr(cost)).normalize(), "f")


def readable(count: int) -> str:
    """`1,280`, or `2.72e22` past fifteen digits."""
    if count < 10**15:
        return f"{count:,}"
    exponent = int(math.log10(count))
    mantissa, carry = f"{count / 10**exponent:.2e}".split("e")
    return f"{mantissa}e{exponent + int(carry)}"


def counted(count: int, noun: str) -> str:
    return f"{readable(count)} {noun}{'' if count == 1 else 's'}"


def apart_from(taken: Sequence[str], names: Sequence[str]) -> list[str]:
    """`names`, where one that is `taken` by a fixed column gains underscores until it is free."""
    used = {*taken, *names}
    free = []
    for name in names:
        if name in taken:
            while name in used:
                name += "_"
            used.add(name)
        free.append(name)
    return free


def headline(route_count: int, front_size: int, complete: bool) -> str:
    """What was found, and how far it can be trusted."""
    if not route_count:
        return "No route exists" if complete else "No route was found"
    routes = counted(route_count, "optimal route" if complete else "route")
    front = f" on a front of {front_size:,} points" if front_size > 1 else ""
    return f"{routes}{front}, {'proven' if complete else 'not proven'} complete"


def shortened(text: str, most: float) -> str:
    """A user's text as one line of at most `most` characters, all of which XML can hold."""
    line = "".join(c if c.isprintable() else " " for c in text)
    return line if len(line) <= most else line[: int(most) - 1] + "…"
