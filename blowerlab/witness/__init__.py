"""A customer's user who watches one test from afar, and signs it off."""
