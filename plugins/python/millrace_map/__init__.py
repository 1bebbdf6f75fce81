"""Runs the function of a map stage, for the worker at the other end of the channel."""
