"""A `Scene` as plain shapes, so that SVG, PNG, TikZ and the web page show one and the same picture."""
