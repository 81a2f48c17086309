"""Review, rendering, signing and delivery of reports."""
