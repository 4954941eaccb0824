"""The pfd of high-altitude platforms in other administrations' territory, against the limits of
Resolutions 122, 165 to 168, 213 and 221, and whose agreement is needed."""
