"""Why there is no solution: the assumptions and the stated rules that are to blame, and what to give up."""
