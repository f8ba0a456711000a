"""Consistencies below GAC: backchecking and forward checking. A variable is assigned once it has one value left."""
