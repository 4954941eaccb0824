"""Parameters and inputs that the studies of several groups share."""
