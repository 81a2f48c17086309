"""Data sheets (BL 300, Appendix E) and the comparison of packages, from issued results."""
