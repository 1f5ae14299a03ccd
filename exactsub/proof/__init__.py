"""Verdicts on identities, checked derivations and manuscript checks."""
