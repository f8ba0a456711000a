"""Branching, orderings, restarts, counting and minimal networks."""
