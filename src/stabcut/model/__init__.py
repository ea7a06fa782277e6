"""A problem: its topology, its forced vertices, its goal and its whole weights."""
