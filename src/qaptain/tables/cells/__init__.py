"""From bytes to cells: encodings, separators, workbooks and numbers."""
