"""Other representations of a problem: the hidden-variable, dual and double encodings, and binary decomposition."""
