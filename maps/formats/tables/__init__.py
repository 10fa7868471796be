"""The formats that hold tables of numbers, and `to_map`, which makes a map of their tables."""
