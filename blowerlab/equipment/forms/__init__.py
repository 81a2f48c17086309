"""The forms of the equipment pages."""
