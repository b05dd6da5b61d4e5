"""The formats of one trade, such as power grids."""
