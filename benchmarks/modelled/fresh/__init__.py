"""Fresh held-out families, as a blind test of the selector for minimal networks."""
