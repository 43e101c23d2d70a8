"""What surrounds the views: menus, colours, layout, help, and unexpected errors."""
