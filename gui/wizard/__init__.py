"""The import wizard: files, columns, quotes and rules, review."""
