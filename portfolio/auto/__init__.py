"""The scheduler: arms take turns on a board, in the order that a policy gives."""
