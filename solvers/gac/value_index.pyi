"""Only compiled code uses it: see the .pxd."""
