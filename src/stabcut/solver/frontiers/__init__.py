"""The open work of the searches that many turns share."""
