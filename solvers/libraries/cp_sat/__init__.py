"""OR-Tools' CP-SAT. Only `solver` is imported by the host; the rest runs in the child process."""
