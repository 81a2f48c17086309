"""The engineering, in SI floats: no Django, no I/O, no plotting."""
