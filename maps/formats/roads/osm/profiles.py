"""Who may use a way or pass a node, by the OSM wiki: Key:access, Key:oneway, Key:barrier and the worldwide defaults."""

from collections.abc import Mapping
from typing import NamedTuple

Tags = Mapping[str, str]


def _with_links(*classes: str) -> frozenset[str]:
    return frozenset(classes) | {f"{name}_link" for name in classes}


MOTORWAYS = _with_links("motorway")
MAIN_ROADS = MOTORWAYS | _with_links("trunk", "primary", "secondary")
ROADS = MAIN_ROADS | _with_links("tertiary") | {"unclassified", "residential", "living_street", "service", "road"}
_PATHS = frozenset({"track", "path", "cycleway", "footway", "pedestrian", "bridleway", "busway"})
_WALKWAYS = frozenset({"steps", "corridor", "platform", "elevator"})

_OPEN = frozenset({"yes", "permissive", "designated", "official", "destination", "discouraged", "optional_sidepath"})
_WALLS = frozenset({"wall", "fence", "hedge", "retaining_wall", "city_wall", "ditch", "guard_rail", "debris"})
_STILES = frozenset({"stile", "turnstile", "full-height_turnstile", "kissing_gate", "horse_stile"})
_POSTS = frozenset(
    {"bollard", "block", "cycle_barrier", "motorcycle_barrier", "bus_trap", "sump_buster", "jersey_barrier", "planter"}
    | {"chain", "rope", "log", "bar", "barrier_board", "tank_trap", "wicket_gate", "yes"}
)
_ALONG, _AGAINST = ("yes", "true", "1"), ("-1", "reverse")


class Profile(NamedTuple):
    name: str
    modes: tuple[str, ...]  # its keys of access, the most specific first; "access" comes after them
    classes: frozenset[str]  # the values of `highway` that it may use unless tags forbid it
    if_tagged: frozenset[str]  # those that it may use only where tags allow it
    barriers: frozenset[str]  # that stop it unless tags let it pass


PROFILES = {
    "car": Profile("car", ("motorcar", "motor_vehicle", "vehicle"), ROADS, _PATHS, _WALLS | _STILES | _POSTS),
    "bike": Profile(
        "bike",
        ("bicycle", "vehicle"),
        (ROADS - MOTORWAYS) | {"track", "path", "cycleway"},
        MOTORWAYS | _PATHS | _WALKWAYS,
        _WALLS | _STILES,
    ),
    "foot": Profile(
        "foot",
        ("foot",),
        (ROADS - MOTORWAYS) | _WALKWAYS | {"track", "path", "footway", "pedestrian"},
        MOTORWAYS | _PATHS,
        _WALLS,
    ),
}


def open_directions(tags: Tags, profile: Profile) -> tuple[bool, bool]:
    """Whether the way may be used in the order of its nodes, and against it."""
    highway = tags.get("highway")
    if highway not in profile.classes and highway not in profile.if_tagged:
        return False, False
    if tags.get("area") == "yes" and profile.name == "car":
        return False, False
    along, against = _one_way(tags, profile)
    return along and _has_access(tags, profile, "forward"), against and _has_access(tags, profile, "backward")


def is_blocked(tags: Tags, profile: Profile) -> bool:
    """Whether a node is a barrier that cannot be passed. A gate can, unless its tags say otherwise."""
    barrier = tags.get("barrier", "no")
    if barrier == "no":
        return False
    own = _access(tags, profile.modes)
    if own is None and tags.get("locked") == "yes":
        return True
    allowed = _access(tags, ("access",)) if own is None else own
    return barrier in profile.barriers if allowed is None else not allowed


def _has_access(tags: Tags, profile: Profile, direction: str) -> bool:
    is_for_motors = profile.name != "car" and (tags["highway"] in MOTORWAYS or tags.get("motorroad") == "yes")
    is_for_rescue = profile.name == "car" and tags.get("service") == "emergency_access"
    is_usual = tags["highway"] in profile.classes and not (is_for_motors or is_for_rescue)
    # A general access=yes opens no footway to cars, nor vehicle=yes a motorway to bikes.
    is_general = is_usual or tags["highway"] == "track"
    modes = profile.modes[:1] if is_for_motors else (*profile.modes, "access") if is_general else profile.modes
    allowed = _access(tags, tuple(key for mode in modes for key in (f"{mode}:{direction}", mode)))
    return is_usual if allowed is None else allowed


def _access(tags: Tags, keys: tuple[str, ...]) -> bool | None:
    """What the first of `keys` that has a value says."""
    for key in keys:
        if key in tags and tags[key] not in ("", "unknown"):
            return any(value.strip() in _OPEN for value in tags[key].split(";"))
    return None


def _one_way(tags: Tags, profile: Profile) -> tuple[bool, bool]:
    value = next((tags[key] for mode in profile.modes if (key := f"oneway:{mode}") in tags), None)
    if profile.name == "foot":  # plain oneway is for vehicles
        value = value or {"forward": "yes", "backward": "-1"}.get(tags.get("conveying", ""))
    elif value is None:
        is_implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
        value = tags.get("oneway", "yes" if is_implied else "no")
        if profile.name == "bike" and value in _ALONG + _AGAINST and _has_contraflow(tags, value in _ALONG):
            value = "no"
    if value == "reversible":  # its direction depends on the hour
        return False, False
    return value not in _AGAINST, value not in _ALONG


def _has_contraflow(tags: Tags, runs_along: bool) -> bool:
    for key in ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both"):
        lane = tags.get(key, "")
        runs_against = tags.get(f"{key}:oneway") in ("no", *(_AGAINST if runs_along else _ALONG))
        if lane.startswith("opposite") or (runs_against and lane not in ("no", "separate")):
            return True
    return bool(_access(tags, ("bicycle:backward" if runs_along else "bicycle:forward",)))
