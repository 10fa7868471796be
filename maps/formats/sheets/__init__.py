"""From rows of text fields, as CSV files and worksheets have them, to an array: titles, labels and number formats."""
