"""What every study runs on: parameters, the run, the result, chunks and the registry."""
