"""The way from a stored job to its answer: the queue of each kind of database, and the runner."""
