"""Lists maximal sets, the best first."""
