"""Check the equations of a document."""
