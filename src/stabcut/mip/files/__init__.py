"""Model files: their text, their two readers, and conversions between MPS and LP."""
