"""Named numbers that describe a problem or one of its clusters."""
