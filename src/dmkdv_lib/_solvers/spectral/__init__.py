"""The pseudo-spectral solver of the continuum models."""
