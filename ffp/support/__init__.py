"""Helpers that know nothing of the problem: text, files, processes and compiling."""
