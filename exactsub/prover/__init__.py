"""Verdicts on statements. Nothing here knows a rule."""
