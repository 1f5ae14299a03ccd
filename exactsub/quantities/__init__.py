"""The mathematics: one module per idea, each written against a `Rule`."""
