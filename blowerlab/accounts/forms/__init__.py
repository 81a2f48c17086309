"""The forms of the accounts pages."""
