"""Road maps beside another reader of OpenStreetMap."""
