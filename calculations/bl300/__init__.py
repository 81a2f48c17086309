"""The blower acceptance test of ANSI/CAGI BL 300. Numbers in brackets are its clauses."""
