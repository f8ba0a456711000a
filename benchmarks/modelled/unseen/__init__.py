"""Families that are held out of training, as a blind test of the models for search."""

# The least and the greatest size, at which the faster of ct and pw-ct typically needs 0.1 to 5 seconds.
SIZES = {}
