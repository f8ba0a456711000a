"""The registry: every algorithm's name, options and description, and how to build it from a spec."""
