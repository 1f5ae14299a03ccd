"""A small document model, written out as Markdown and as LaTeX."""
