"""Characteristic curves, fan conversion and impeller design."""
