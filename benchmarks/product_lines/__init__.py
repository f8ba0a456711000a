"""The measures of `configuration.py`, and their peers."""
