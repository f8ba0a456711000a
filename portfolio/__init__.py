"""A constraint solver that chooses its own algorithm."""
