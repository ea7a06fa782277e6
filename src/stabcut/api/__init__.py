"""The public functions of the solver: they check the arguments and wire the parts."""
