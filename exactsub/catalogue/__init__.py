"""Which quantities exist, and the arguments of each."""
