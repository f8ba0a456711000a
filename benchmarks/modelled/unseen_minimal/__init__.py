"""Held-out families, as a blind test of the model for minimal networks."""

from . import roomy, tight

SIZES = tight.SIZES | roomy.SIZES
