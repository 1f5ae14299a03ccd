PRECEDENCE_VALUES: dict[str, int]
