"""Global constraints and large predicates: their compiled filters, and how the rest is reduced to those."""
