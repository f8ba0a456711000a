"""From subjects to listeners; used from compiled code only."""
