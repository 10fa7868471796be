"""Near-optimal routes that go a different way, which CoMMEA returns beside the front."""
