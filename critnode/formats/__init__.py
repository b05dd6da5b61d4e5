"""Files in; files and figures out."""
