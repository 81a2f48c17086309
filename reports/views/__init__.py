"""The pages of review, the portal, the public check and the signing key."""
