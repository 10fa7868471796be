"""The examples of the OpenAPI document. A test holds them to what the server really answers."""

from typing import Any

MAP: dict[str, Any] = {
    "grid": [".....", ".###.", "....."],
    "congested": [[2, 0]],
    "layers": {"risk": [[0, 0, 0, 0, 0], [0, 0, 0, 0, 0], [0, 0, 0.5, 0, 0]]},
    "start": [0, 1],
    "goal": [4, 1],
}
ROAD_MAP: dict[str, Any] = {
    "directed": True,
    "edges": [
        {"source": "depot", "target": "bridge", "time": 4, "toll": 2},
        {"source": "bridge", "target": "port", "time": 3, "toll": 0},
        {"source": "depot", "target": "port", "time": 12, "toll": 0},
    ],
}
REQUESTS: dict[str, Any] = {
    "inline": {"summary": "A map in the request", "value": {"map": MAP, "algorithm": "exact", "label": "depot run"}},
    "catalogue": {"summary": "A map of the catalogue", "value": {"map_id": "roads-congestion-40"}},
    "closure": {
        "summary": "Round a closed cell, with diagonal steps",
        "value": {"map": {"grid": ["S...", "....", "...G"]}, "avoid": [[1, 1]], "moves": 8},
    },
    "roads": {"summary": "A road map in the request", "value": {"map": ROAD_MAP, "start": "depot", "goal": "port"}},
    "evolution": {
        "summary": "MMEA-SES, repeatably",
        "value": {"map_id": "roads-layers-40", "algorithm": "mmea-ses", "options": {"evaluations": 2000}, "seed": 1},
    },
}

_ID, _MAP_ID = "0650f1d2c4a8b03f9c1e7a52d86b40e1", "4573152d150a6b0b5d8483bbe706d325"
_POINTS = [{"costs": [7, 0, 0.5], "route_count": "1"}, {"costs": [7, 1, 0], "route_count": "1"}]
_ROUTES = [
    {"point": 0, "costs": [7, 0, 0.5], "cells": [[0, 1], [0, 2], [1, 2], [2, 2], [3, 2], [4, 2], [4, 1]]},
    {"point": 1, "costs": [7, 1, 0], "cells": [[0, 1], [0, 0], [1, 0], [2, 0], [3, 0], [4, 0], [4, 1]]},
]
JOB: dict[str, Any] = {
    "id": _ID,
    "status": "succeeded",
    "map_id": _MAP_ID,
    "label": "depot run",
    "algorithm": "exact",
    "created_at": "2026-05-04T09:30:00.120000Z",
    "started_at": "2026-05-04T09:30:00.121000Z",
    "finished_at": "2026-05-04T09:30:00.122000Z",
    "progress": 1.0,
    "gap": None,
    "attempts": 1,
    "error": None,
    "request": {"algorithm": "exact", "label": "depot run", "map_id": _MAP_ID},
    "result": {
        "algorithm": "exact",
        "complete": True,
        "gap": 0.0,
        "objectives": ["length", "congestion", "risk"],
        "front_size": 2,
        "route_count": "2",
        "front": _POINTS,
        "routes": _ROUTES,
        "routes_truncated": False,
    },
}
FRONT: dict[str, Any] = {"total": 2, "front": _POINTS, "next": None}
ROUTES: dict[str, Any] = {"total": "2", "routes": _ROUTES, "next": None}
USAGE: dict[str, Any] = {
    "total": "2",
    "cells": [[x, y] for y in range(3) for x in range(5) if y != 1 or x in (0, 4)],
    "shares": [0.5] * 5 + [1.0] * 2 + [0.5] * 5,
    "unavoidable": [[0, 1], [4, 1]],
}
