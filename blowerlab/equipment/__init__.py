"""Packages with their checklists, instruments with their calibrations, and test stands."""
