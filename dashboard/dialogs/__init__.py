"""What opens over the main screen, one task to a module."""
