"""`sat`: the problem as clauses, for a solver of python-sat."""
