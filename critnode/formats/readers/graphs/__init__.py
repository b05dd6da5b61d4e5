"""General graph formats."""
