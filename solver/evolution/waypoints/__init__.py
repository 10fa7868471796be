"""From a query to its result: split it into legs at the waypoints, search those, and join their fronts."""
