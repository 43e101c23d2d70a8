"""What one cell's text says: a header, a number, a date or a convention. All stages ask here."""
