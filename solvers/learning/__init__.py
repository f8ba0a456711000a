"""Search that learns a clause from each failure."""
