"""The paper's claims with their checks, one topic to a file. `in_order` strings them together."""
