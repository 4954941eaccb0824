"""The plots of each group of commands."""
