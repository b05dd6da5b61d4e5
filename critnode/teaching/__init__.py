"""Lessons, the challenge, the tracing of recurrences and the map of complexity."""
