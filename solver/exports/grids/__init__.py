"""What the exports need of a grid, and the formats that only grids have."""
