"""The former home of `reached_stacks`."""

from solver.checking.out_of_gauge import reached_stacks

__all__ = ["reached_stacks"]
