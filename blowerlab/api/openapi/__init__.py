"""How an endpoint describes itself. `blowerlab.integration` gathers the whole document."""
