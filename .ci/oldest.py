"""Prints the oldest versions that pyproject.toml allows, as constraints for pip."""

import re
import tomllib
from pathlib import Path

text = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
project = tomllib.loads(text)["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    floor = re.match(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)", requirement)
    if floor is None:
        raise SystemExit(f"pyproject.toml gives no oldest version for {requirement}.")
    print(f"{floor[1]}=={floor[2]}")
    if floor[1] == "dask":  # pip would otherwise try every release of it in turn
        print(f"distributed=={floor[2]}")
