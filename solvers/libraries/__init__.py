"""Solvers that run in a child process: libraries behind the solver interface, and what any child needs."""
