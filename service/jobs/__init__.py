"""The life of a job: submitting it, the queue of each database, running it, and waiting for its end."""
