"""One module or package per method, and the choice between them."""
