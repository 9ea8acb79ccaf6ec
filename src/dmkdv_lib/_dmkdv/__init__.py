"""What holds for the discrete modified KdV lattice alone, because it is integrable."""
