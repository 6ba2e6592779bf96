"""What can be asked of any distribution beyond its own members: regions, shapes, tables and approximations."""
