"""Setting Stopout up from source, and building its installers."""
