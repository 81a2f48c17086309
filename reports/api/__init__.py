"""Reports, their results and the change feed in the REST API."""
