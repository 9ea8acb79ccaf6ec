"""Theory that holds for any equation."""
