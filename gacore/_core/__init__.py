"""The API, and the one driver behind it."""
