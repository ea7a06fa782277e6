"""The search tree, and its form as plain data."""
