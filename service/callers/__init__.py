"""Who a caller is, and how much it may ask for and store."""
