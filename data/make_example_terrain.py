"""Write inputs/jacksboro_fault_dem.tif, from the sample model that comes with matplotlib, and
inputs/example_site.csv, a place on it where no station stands."""

from pathlib import Path

from geoint.files.example_terrain import EXAMPLE_SITE, write_example_terrain

if __name__ == "__main__":
    inputs = Path(__file__).parent / "inputs"
    write_example_terrain(inputs)
    EXAMPLE_SITE.to_csv(inputs / "example_site.csv", index=False, lineterminator="\n")
