"""Where each row of a table is. `forms` chooses among the ways of giving a position."""
