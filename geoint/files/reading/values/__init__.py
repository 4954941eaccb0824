"""A schema's columns, in their own units. `columns` is the way in."""
