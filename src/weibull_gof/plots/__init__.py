"""Plots, as functions that take and return Matplotlib axes."""

from ._axes import save

__all__ = ["save"]
