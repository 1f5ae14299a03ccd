"""The steps of each derivation, and the check that each is given."""
