"""One quantity over a grid, in parallel, into a CSV file that can be resumed."""
