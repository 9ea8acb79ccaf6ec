"""Predictions that need no simulation."""
