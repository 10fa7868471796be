"""PNG and SVG, but for the map itself, which each kind of map draws in its own `panel.py`."""
