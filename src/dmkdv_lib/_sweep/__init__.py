"""Run one function for many values, on all cores."""

from .pool import sweep

__all__ = ["sweep"]
