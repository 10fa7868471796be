"""What every algorithm is given and returns: options, a budget, an outcome; and the bound on an order of waypoints."""
