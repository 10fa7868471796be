"""The decision spaces that an algorithm searches: real vectors, or the routes of a leg."""
