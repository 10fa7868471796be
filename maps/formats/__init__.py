"""A reader for each file format. It takes bytes or text, never a path, and imports its library on first use."""
