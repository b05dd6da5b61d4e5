"""The formats of one field, such as power grids."""
