"""Whether a cut defines a facet, and how it is derived."""
