"""A file, whatever its format, to a `RawTable` of headers and cells. `sources` is the way in."""
