"""`geoint validate`: the figures that the Recommendations print, computed again."""
