"""Relational consistency: every tuple must join with the other tables of each combination that holds its own."""
