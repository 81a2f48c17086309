"""Tests, guarantee points, readings and the live set-points."""
