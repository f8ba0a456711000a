"""Benchmarks on a folder of competition instances, by the rules of the XCSP3 competitions."""
