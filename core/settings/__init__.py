"""A study's settings, and the self-describing fields that they and import choices are made of."""
