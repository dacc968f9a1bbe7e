"""Stow in blocks: a master plan gives each lot its bays, and then the slots are filled."""
