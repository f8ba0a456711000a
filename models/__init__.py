"""From a table of features and runtimes to a selector."""
