"""Rendering a frozen snapshot as PDF/A-3. Nothing here reads the database."""
