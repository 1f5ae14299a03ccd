"""The public face: thin, immutable models, and jobs that run over them."""
