"""The link graph: loops, mobility, dyad types and the order of solving."""
