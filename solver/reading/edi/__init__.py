"""COPRAR and BAPLIE messages to rows by field."""
