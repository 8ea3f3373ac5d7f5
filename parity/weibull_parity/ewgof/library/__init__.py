"""Calls of the library, for the cases whose inputs or outputs need shaping."""
