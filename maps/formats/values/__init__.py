"""What the values in a file mean: by the user's legend, else by custom. Every reader of cells ends here."""
