"""What checks a derivation's steps. Nothing here calls the code that computes a quantity."""
