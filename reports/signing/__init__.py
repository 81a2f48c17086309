"""The lab's key, and signing and verifying a report with it. Nothing here needs Django."""
