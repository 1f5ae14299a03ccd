"""Identities by induction: `proposals` searches for a recurrence, and `checking` proves with it."""
