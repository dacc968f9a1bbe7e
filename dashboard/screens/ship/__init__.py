"""The parts of the ship editor."""
