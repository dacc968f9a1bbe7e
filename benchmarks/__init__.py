"""Benchmarks: each module is a command, run as `python -m benchmarks.<name>`."""
