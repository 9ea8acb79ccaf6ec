"""The named schemes: splittings into even and odd sites, and RK4."""
