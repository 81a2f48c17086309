"""Logger files: reading them, mapping their channels and finding steady windows."""
