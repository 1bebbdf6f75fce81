"""See `basic`."""
