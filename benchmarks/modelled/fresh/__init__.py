"""Families outside training, for work on the steering of the real command for minimal networks."""

from . import roomy, tight

SIZES = tight.SIZES | roomy.SIZES
