"""What a user asks of a map: the fields, their checks, and the stops."""
