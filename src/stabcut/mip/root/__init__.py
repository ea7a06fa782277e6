"""The search for cuts at a model's root, on an LP of our own."""
