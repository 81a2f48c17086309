"""Tests, their points and their readings in the REST API."""
