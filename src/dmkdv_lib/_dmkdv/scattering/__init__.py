"""The long-time solution of the lattice for any data on the line, from its scattering problem."""
