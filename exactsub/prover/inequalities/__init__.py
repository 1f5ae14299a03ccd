"""Inequalities: by signs, by z3, by induction, and by the sign of a derivative."""
