"""The app and disk image for macOS."""
