"""OpenStreetMap: what its tags mean for a car, a bike or a walker, and the network that follows from them."""
