"""Engines that find sets."""
