"""Which values and tuples occur in a solution, found by changing one solution into the next."""
