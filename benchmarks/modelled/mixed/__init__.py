"""Tight and roomy families. The model for minimal networks trains on them."""

from . import roomy, tight

SIZES = tight.SIZES | roomy.SIZES
