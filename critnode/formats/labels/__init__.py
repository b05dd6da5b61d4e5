"""The one place where typed labels become nodes and edges."""
