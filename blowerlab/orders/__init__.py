"""An order: one schedule of guarantees, and a test for each serial number."""
