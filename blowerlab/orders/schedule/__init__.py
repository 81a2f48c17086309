"""A schedule: all guarantee points of a test or an order, typed in one grid or read from a file."""
