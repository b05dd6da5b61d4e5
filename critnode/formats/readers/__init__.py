"""One module per file format; `known.FORMATS` lists them, and the rest is what they share."""
