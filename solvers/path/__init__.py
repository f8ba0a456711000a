"""Path consistency and its relatives, on bit matrices."""
