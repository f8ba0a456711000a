"""Held-out families, as a blind test of the real command for minimal networks."""

from . import roomy, tight

SIZES = tight.SIZES | roomy.SIZES
