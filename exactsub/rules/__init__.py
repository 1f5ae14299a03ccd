"""What a rule is, how it is written, and its random samples."""
