"""Search along a tree decomposition: solving, counting and the minimal network."""
