"""What a search keeps: the non-dominated routes of a leg, their ties, and the elites."""
