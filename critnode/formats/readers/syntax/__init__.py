"""Tokens, numbers, JSON and XML, for the readers to build on."""
