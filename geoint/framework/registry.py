"""The commands. `ras check` is the study `ras_check` in the module `geoint.studies.ras.check`.

Nothing heavy is imported until a command is chosen, so that `geoint --help` is instant.
"""

import importlib
import pkgutil
from types import ModuleType
from typing import Any

from geoint.core.errors import InputError, nearest_spelling

GROUPS = {
    "ras": "Radio astronomy: protection from high-altitude platforms (HAPS) and from satellites",
    "ground": "Transmitters on the ground, over real terrain (P.452)",
    "haps": "HAPS: interference into geostationary uplinks (SF.1601), and pfd on the ground",
    "drs": "Data relay satellites: interference from point-to-multipoint networks (F.1509)",
    "mss": "Non-geostationary mobile satellites: interference into fixed links (M.1143)",
    "geo": "Geometry and data",
}
EDITIONS = {
    "ras": "ITU-R F.1819 (2007)",
    "drs": "ITU-R F.1509-4 (2018)",
    "haps": "ITU-R SF.1601-2 (2006)",
    "mss": "ITU-R M.1143-3 (2005)",
    "ground": "ITU-R P.452-18 (2023)",
}
COMMANDS = {
    "ras check": "Check platforms against radio astronomy sites (F.1819)",
    "ras zones": "Map where a platform may stand, and the circles round the sites",
    "ras epfd": "Check satellite constellations against radio telescopes (S.1586)",
    "ground check": "Check a table of transmitters against sites",
    "ground zones": "Map where a transmitter would exceed a site's threshold",
    "ground pfd": "Find the pfd beyond a border, and whose agreement is needed",
    "ground loss": "Find the loss of one path, by each mechanism",
    "haps pfd": "Find whose agreement a platform needs, and the e.i.r.p. that needs none",
    "haps interference": "Find the I/N in one satellite beam",
    "haps zones": "Map where a beam may not be aimed, or platforms may not be deployed",
    "haps budget": "Find the e.i.r.p. that a given I/N allows",
    "haps ci": "Find the C/I of an uplink",
    "drs check": "Check hubs and subscriber stations against the e.i.r.p. limits",
    "drs scan": "Map where a relay satellite's beam receives too much interference",
    "drs track": "Find the interference while that beam follows a satellite in low orbit",
    "drs pocs": "Find the interference into short links between spacecraft",
    "mss zones": "Map with whom a constellation must coordinate",
    "mss fdp": "Find the fractional degradation in performance of a digital station",
    "mss route": "Find the noise on the reference analogue route",
    "mss link": "Find whether real links still meet their objectives, with fading",
    "geo footprint": "Map the ground that a satellite or a platform sees",
    "geo track": "Map the ground tracks of satellites",
    "geo horizon": "Find the horizon of a site from terrain",
    "geo tiles": "Name or download the terrain tiles that a study needs",
    "geo cities": "List the cities, with the radius and number of hubs of each",
}
CHECKS = ("ras check", "ras epfd", "drs check", "ground check", "validate")
"""The commands that exit with 1 when their verdict is a failure."""
TOOLS = {
    "demo": "Run an example of each method on bundled data",
    "run": "Run a study.toml, or repeat the one in a result folder",
    "validate": "Recompute published figures, and compare them",
}


def public_packages() -> list[ModuleType]:
    """The packages of building blocks. The names in their `__all__` are promised and documented."""
    methods = importlib.import_module("geoint.methods")
    names = ["earth", "radio", "radio.propagation", "radio.propagation.p452", "shapes", "data"]
    names += [f"methods.{found.name}" for found in pkgutil.iter_modules(methods.__path__)]
    packages = [importlib.import_module(f"geoint.{name}") for name in names]
    return [package for package in packages if getattr(package, "__all__", None)]


def load(command: str) -> Any:
    """The `Study` behind a command."""
    if command == "validate":
        return importlib.import_module("geoint.validation.validate").validate
    if command not in COMMANDS:
        raise InputError(f"There is no command {command!r}.{nearest_spelling(command, COMMANDS)}")
    group, verb = command.split()
    return getattr(importlib.import_module(f"geoint.studies.{group}.{verb}"), f"{group}_{verb}")
