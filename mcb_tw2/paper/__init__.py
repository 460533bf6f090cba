"""The article in plain Python, one module to a section, on NetworkX graphs."""
