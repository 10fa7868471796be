"""Sampling, crossover and mutation, of routes and of real vectors, and the trees that guide them."""
