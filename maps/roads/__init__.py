"""Road maps: the value, the checks of its parts, and the forms that it reads and writes itself."""
