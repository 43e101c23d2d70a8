"""Results as sentences, tables and shapes, the same in the window and in reports."""
