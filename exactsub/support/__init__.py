"""Errors, limits, progress and files: what every layer needs, with no mathematics."""
