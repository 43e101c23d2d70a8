"""A project on disk: opening, saving, recovering, importing into it and exporting from it."""
