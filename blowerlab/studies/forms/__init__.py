"""One set of forms for the three methods, built from their descriptions in `methods`."""
