"""What the exports need of a road map."""
