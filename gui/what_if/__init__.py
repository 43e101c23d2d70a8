"""An auction cleared with another supply or reserve."""
