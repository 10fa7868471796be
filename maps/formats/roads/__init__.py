"""The readers of road networks."""
