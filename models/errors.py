"""Errors whose message is meant for the user."""


class ModelError(ValueError):
    """A model file is damaged, foreign or too new, or a model cannot do what was asked."""


class RunsError(ValueError):
    """A table of runs is malformed, or too small to learn from."""
