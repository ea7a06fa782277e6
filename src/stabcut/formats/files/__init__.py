"""One reader for each format of file, and the writers."""
