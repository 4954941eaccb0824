"""The methods of the Recommendations: arrays in, frozen results out."""
