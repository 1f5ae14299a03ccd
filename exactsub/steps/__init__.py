"""Derivations, each step with the verdict of its check."""
