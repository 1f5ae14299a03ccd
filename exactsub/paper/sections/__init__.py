"""The sections of the report, each as a run of blocks. Their prose is in `templates/`."""
