"""One file for each solver or modelling layer."""
