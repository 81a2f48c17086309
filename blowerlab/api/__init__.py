"""What every REST endpoint shares: tokens, errors, limits, paging and the schema."""
