"""The window. Internal: it shows what `core` computes, and holds no mathematics."""
