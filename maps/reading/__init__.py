"""From a set of named files to one map: which file is the map, which are layers, and which reader each needs."""
