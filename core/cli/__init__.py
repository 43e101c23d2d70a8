"""The `stopout` commands. This package is internal: scripts rely on the commands, not the code."""
