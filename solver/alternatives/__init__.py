"""Near-optimal routes that go a really different way."""
