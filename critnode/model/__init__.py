"""Problems, solutions and their evaluation; imports nothing else of critnode."""
