"""The product as a solver of MiniZinc: its library of constraints, its registration and its output."""
