"""Singleton and inverse consistencies: try a value, and delete it if the attempt fails."""
