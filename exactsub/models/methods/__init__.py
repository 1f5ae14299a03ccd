"""The methods of `Model`, by topic. Each is a thin call into the catalogue of quantities."""
