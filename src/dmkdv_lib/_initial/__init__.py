"""Initial data: the standard shapes, and reading whatever else is given."""

from .shapes import Box, Step

__all__ = ["Box", "Step"]
