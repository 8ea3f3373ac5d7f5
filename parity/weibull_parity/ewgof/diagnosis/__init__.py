"""Finds the conventions under which the model gives a port's numbers."""
