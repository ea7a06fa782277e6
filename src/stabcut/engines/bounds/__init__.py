"""Engines that give bounds."""
