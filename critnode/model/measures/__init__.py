"""The measures of damage. Each is one module, which evaluates it, words it and breaks it down."""
