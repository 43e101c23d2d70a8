"""An auction's curves and axes, the same in the window, in reports and in notebooks."""
