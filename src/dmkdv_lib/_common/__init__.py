"""Checks of arguments, compiling, progress, Fourier series and quadrature: no equation at all."""
