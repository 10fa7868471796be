"""Print the tables of docs/performance.md.

Peers are programs that you built elsewhere. The docstring of each peer's module says what to change in it first.
"""

import argparse
from pathlib import Path

from benchmarks.exact import alternatives, apex, astar, boa, ltmoa, mcp, moa, release, roads, rooms, tmda, trips
from benchmarks.exact.settings import Settings

# Each table's function, and the option that gives its peer.
_TABLES = {
    "trips": (trips.measure, None),
    "pyastar2d": (lambda settings, _: astar.compare(settings), "pyastar2d"),
    "skimage": (lambda settings, _: mcp.compare(settings), "skimage"),
    "boa": (boa.compare, "boa"),
    "tmda": (tmda.compare, "tmda"),
    "ltmoa": (ltmoa.compare, "ltmoa"),
    "apex": (apex.compare, "apex"),
    "cec": (moa.cec, "moa"),
    "large": (moa.large, "moa"),
    "waypoints": (moa.waypoints, "moa"),
    "release": (release.compare, "release"),
    "alternatives": (alternatives.measure, None),
    "rooms": (rooms.measure, None),
    "roads": (roads.compare, "boa"),
    "towns": (roads.measure, None),
}


def main() -> None:
    parser = _parser()
    given = parser.parse_args()
    possible = [name for name, (_, peer) in _TABLES.items() if peer is None or getattr(given, peer)]
    for name in given.only or ():
        if name not in possible:
            parser.error(f"--only {name} needs --{_TABLES[name][1]}")
    settings = Settings(given.data, given.rows, given.peer_limit)
    for name in given.only or possible:
        table, peer = _TABLES[name]
        table(settings, *([getattr(given, peer)] if peer else []))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.exact", description=__doc__)
    add = parser.add_argument
    add(
        "--data",
        type=_existing,
        required=True,
        help="the folder with cec2021, dimacs, large, movingai, raster and terrain",
    )
    add("--only", nargs="+", choices=_TABLES, metavar="TABLE", help=f"of {', '.join(_TABLES)}")
    add("--rows", nargs="+", default=["*"], metavar="NAME", help="the rows to measure, as zion or 'random-*'")
    add("--peer-limit", type=float, default=120, metavar="SECONDS", help="when a peer is stopped (default: 120)")
    add("--pyastar2d", action="store_true", help="compare with that package, which must be installed")
    add("--skimage", action="store_true", help="compare with scikit-image, which must be installed")
    add("--boa", type=_existing, help="the `roadhog` program of github.com/nalek0/WCSPP_solving")
    add("--tmda", type=_existing, nargs=2, help="github.com/maristanyPedro/targetedMosp, for 3 and for 4 objectives")
    add("--ltmoa", type=_existing, help="the `moastarv` program of github.com/carlos-hu70/moavectorizated")
    add("--apex", type=_existing, help="the `mohs` program of github.com/HanZhang39/MultiObjectiveSearch")
    add("--moa", type=_existing, help="the `solve` program of github.com/jinboszu/mmopp")
    add("--release", type=_existing, metavar="CHECKOUT", help="a checkout of an earlier release")
    return parser


def _existing(text: str) -> Path:
    """An absolute path, as peers run in folders of their own."""
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"there is no {text}")
    return Path(text).resolve()


if __name__ == "__main__":
    main()
