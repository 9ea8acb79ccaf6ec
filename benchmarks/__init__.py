"""Speed against other solvers, and scaling. Run as ``python -m benchmarks``."""
