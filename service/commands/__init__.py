"""What `manyways serve` and `manyways worker` run, from start to shutdown."""
