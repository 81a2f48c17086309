"""Made-up blowers whose true performance is known, for the tests and the demo."""
