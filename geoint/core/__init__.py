"""What every layer needs: errors, notices, size limits, array checks and compiling."""
