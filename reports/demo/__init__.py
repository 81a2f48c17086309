"""The demo lab: the standard's worked examples, and made-up work around them."""

from reports.demo.loading import failures, load, pending

__all__ = ["failures", "load", "pending"]
