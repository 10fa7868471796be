"""Mating and environmental selection, and the measures that they rank by."""
