"""Ways to the optimum, each a solver that asks another."""
