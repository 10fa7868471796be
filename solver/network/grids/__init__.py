"""The builder of networks for grid maps: which steps there are, what they cost, and their contraction to arcs."""
