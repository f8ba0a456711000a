"""Timing algorithms on instances, to train a model from."""

from .collecting import collect

__all__ = ["collect"]
