"""Conflicts as they arise: from groups, sets, points, shapes and scores."""
