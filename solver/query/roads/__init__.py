"""What a user asks of a road map."""
