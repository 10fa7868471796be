"""Speeds in km/h, from the tags of the OSM wiki's Key:maxspeed or else from the class of the way."""

import re
from functools import lru_cache

from manyways.maps.formats.roads.osm.profiles import ROADS, Profile, Tags

_MILE, _NAUTICAL_MILE = 1.609344, 1.852
_WALKING, _ON_STEPS, _CYCLING, _CYCLING_OFF_ROAD = 5.0, 2.5, 18.0, 12.0
_BY_CLASS = {
    "motorway": 110,
    "trunk": 90,
    "primary": 60,
    "secondary": 50,
    "tertiary": 40,
    "unclassified": 30,
    "residential": 30,
    "road": 30,
    "motorway_link": 60,
    "trunk_link": 50,
    "primary_link": 40,
    "secondary_link": 40,
    "tertiary_link": 30,
    "service": 15,
    "track": 15,
}
_OTHER_CLASSES = 10  # living streets, and paths that are open to cars
_BY_ZONE = {
    "urban": 50,
    "rural": 90,
    "trunk": 100,
    "motorway": 130,
    "none": 130,
    "living_street": 10,
    "bicycle_road": 30,
    "walk": _WALKING,
    "nsl_restricted": 30 * _MILE,
    "nsl_single": 60 * _MILE,
    "nsl_dual": 70 * _MILE,
}
_BY_COUNTRY = {  # the commonest that differ from the above
    **dict.fromkeys(("at:rural", "de:rural", "nl:motorway"), 100),
    **dict.fromkeys(("ch:rural", "dk:rural", "fi:rural", "fr:rural", "nl:rural", "no:rural"), 80),
    **dict.fromkeys(("be:motorway", "ch:motorway", "es:motorway", "pt:motorway"), 120),
    **dict.fromkeys(("by:urban", "ru:urban"), 60),
    **dict.fromkeys(("gb:motorway", "uk:motorway"), 70 * _MILE),
    **dict.fromkeys(("gb:urban", "uk:urban"), 30 * _MILE),
    "ru:motorway": 110,
    "pl:motorway": 140,
}
_NUMBER = re.compile(r"(?:([a-z-]+):(?:zone:?)?)?(\d{1,3}(?:\.\d+)?) ?(mph|knots|km/h|kmh|kph)?", re.ASCII)


def speed(tags: Tags, profile: Profile, direction: str) -> float:
    """`direction` is "forward" or "backward"."""
    highway = tags["highway"]
    if profile.name == "foot" or highway == "steps":
        return _ON_STEPS if highway == "steps" else _WALKING
    keys = (f"maxspeed:{direction}", "maxspeed", "zone:maxspeed", "maxspeed:type", "source:maxspeed")
    limit = next((found for key in keys if key in tags and (found := _limit(tags[key]))), None)
    if profile.name == "car":
        return limit or _BY_CLASS.get(highway, _OTHER_CLASSES)
    is_smooth = highway in ROADS or highway == "cycleway" or tags.get("bicycle") == "designated"
    return min(_CYCLING if is_smooth else _CYCLING_OFF_ROAD, limit or _CYCLING)


@lru_cache(maxsize=1024)
def _limit(value: str) -> float | None:
    """The least of the limits in a value such as "50", "30 mph", "DE:zone30" or "50;30". None for "signals"."""
    limits = []
    for part in (part.strip() for part in value.lower().split(";")):
        if found := _NUMBER.fullmatch(part):
            is_in_miles = found[3] == "mph" or found[1] in ("gb", "uk", "us")
            limits.append(float(found[2]) * (_MILE if is_in_miles else _NAUTICAL_MILE if found[3] == "knots" else 1))
        else:
            limits.append(_BY_COUNTRY.get(part) or _BY_ZONE.get(part.rpartition(":")[2], 0))
    return min((limit for limit in limits if limit >= 1), default=None)
