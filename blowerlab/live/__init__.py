"""The live stand: samples from the collector, and the page that shows and records them."""
