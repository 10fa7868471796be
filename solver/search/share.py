"""What `progress` is called with. The client imports this module, so it imports nothing."""


class Share(float):
    """The share that is done, which also knows the `gap` proven so far, or None."""

    gap: float | None = None
