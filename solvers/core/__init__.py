"""The trail, domains, live tables, the propagator interface and budgets."""
