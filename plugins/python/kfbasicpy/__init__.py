"""The names by which functions written for KFlow find their runtime."""
