"""Questions that are asked of many solves."""
