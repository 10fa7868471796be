"""Costs, counts and names as exports and the command line write them."""

import math
import re
from collections.abc import Sequence
from decimal import ROUND_CEILING, Decimal

# Where a spreadsheet would see a formula begin: also after a semicolon, at which it splits in much of the world. It
# then ignores quotes, so a tab or a line break begins a cell too.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@\uff0b\uff0d\uff1d\uff20])")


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


def as_csv_text(given: str) -> str:
    """A user's text as one field of CSV, which no spreadsheet runs as a formula."""
    text = _FORMULA.sub(r"\1'", given)
    return '"' + text.replace('"', '""') + '"' if re.search('[",;\t\r\n]', text) else text


def percent(share: float) -> str:
    """To two digits, rounded up, so that a proven bound stays true."""
    value = Decimal(f"{share:.12g}") * 100
    last = Decimal(1).scaleb(min(value.adjusted() - 1, 0))
    return f"{value.quantize(last, ROUND_CEILING).normalize():,f}%"


def headline(route_count: int, front_size: int, complete: bool, gap: float | None, tolerance: float) -> str:
    """What was found, and how far it can be trusted."""
    if not route_count:
        return "No route exists" if complete else "No route was found"
    routes = counted(route_count, "optimal route" if complete else "route")
    front = f" on a front of {front_size:,} points" if front_size > 1 else ""
    if complete or gap is None:
        return f"{routes}{front}, {'proven' if complete else 'not proven'} complete"
    proven = f"proven within {percent(gap)} of optimal" if gap else "proven optimal, but ties may be missing"
    return f"{routes}{front}, {proven}" + (f", tolerance {percent(tolerance)}" if tolerance else "")


def merits(objectives: Sequence[str], rows: Sequence[Sequence[float]]) -> list[str]:
    """What each point of a shortlist is best at, or else where it stands between the others."""
    ranges = [(min(column), max(column)) for column in zip(*rows, strict=True)]
    varied = [i for i, (low, high) in enumerate(ranges) if high > low]
    places = [{objectives[i]: (row[i] - ranges[i][0]) / (ranges[i][1] - ranges[i][0]) for i in varied} for row in rows]
    between = [place for place in places if place and min(place.values()) > 0]
    balanced = min(between, key=lambda place: max(place.values()), default=None)

    def merit(place: dict[str, float]) -> str:
        if best := [name for name, share in place.items() if not share]:
            return "least " + " and ".join(best)
        if not place:
            return "best"
        return "balanced" if place is balanced else f"low {min(place, key=place.__getitem__)}"

    return [merit(place) for place in places]


def shortened(text: str, most: float) -> str:
    """A user's text as one line of at most `most` characters, all of which XML can hold."""
    line = "".join(c if c.isprintable() else " " for c in text)
    return line if len(line) <= most else line[: int(most) - 1] + "…"
