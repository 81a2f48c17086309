"""Packages, instruments and stands in the REST API."""
