"""Filling the register of instruments from a spreadsheet."""
