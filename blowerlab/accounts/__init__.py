"""Users, roles, customers, API tokens and the lab's own details."""
