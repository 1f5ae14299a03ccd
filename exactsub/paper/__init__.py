"""The claims of arXiv:2112.15563, and the report that reproduces them."""
