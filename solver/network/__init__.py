"""A map and a query in the form that the algorithms search."""
