"""What an equation is: its form, its small waves, and the fast paths that it may have."""
