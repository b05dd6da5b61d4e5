"""Formats that can only hold a tree."""
