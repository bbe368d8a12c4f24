"""Parts from which the algorithms are built."""
