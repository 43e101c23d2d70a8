"""One reader a file format. Each fills sheets of cells and interprets nothing."""
