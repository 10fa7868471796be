"""The label search: its two loops, `setting` and `apex`, their data structures, and `search`, which drives them."""
