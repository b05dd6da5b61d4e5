"""Reads and judges someone else's answer."""
