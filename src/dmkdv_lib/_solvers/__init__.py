"""Time stepping and error control."""
