"""The solver of any explicit lattice."""
