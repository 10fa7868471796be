"""Sets of points: which are dominated, and which few stand for the rest."""
