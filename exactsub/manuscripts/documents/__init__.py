"""Find the mathematics in a file, with the words around it."""
