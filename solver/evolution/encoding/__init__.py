"""How a route is represented: as a string of arcs between turn points."""
