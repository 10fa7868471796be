"""How a route is represented: as a string of links between turn points."""
