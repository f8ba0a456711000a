"""Counting by components, the decision diagram that records such a search, and the queries on it."""
