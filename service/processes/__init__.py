"""Child processes that run functions, report progress, and can be killed one at a time."""
