"""Fresh held-out families, as a blind test of the selector for minimal networks."""

from . import roomy, tight

SIZES = tight.SIZES | roomy.SIZES
