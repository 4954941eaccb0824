"""The commands. `ras check` is the study `ras_check` in the module `geoint.studies.ras.check`.

Nothing heavy is imported until a command is chosen, so that `geoint --help` is instant.
"""

import importlib
import pkgutil
from types import ModuleType
from typing import TYPE_CHECKING, Any

from geoint.core.errors import InputError, nearest_spelling

if TYPE_CHECKING:
    from geoint.framework.study import Study

GROUPS = {
    "ras": "F.1819: high-altitude platforms (HAPS) against radio astronomy",
    "drs": "F.1509: city hub networks against data relay satellites",
    "haps": "SF.1601: HAPS against geostationary uplinks",
    "mss": "M.1143: non-geostationary mobile satellites against fixed links",
    "ground": "P.452: transmitters on the ground, over real terrain",
    "geo": "The geometry on its own",
}
EDITIONS = {
    "ras": "ITU-R F.1819 (2007)",
    "drs": "ITU-R F.1509-4 (2018)",
    "haps": "ITU-R SF.1601-2 (2006)",
    "mss": "ITU-R M.1143-3 (2005)",
    "ground": "ITU-R P.452-18 (2023)",
}
COMMANDS = {
    "ras check": "Check platforms against the 50 km rule and the level",
    "ras zones": "Separation circles, and where a platform may stand",
    "ras epfd": "Check satellite constellations against radio telescopes",
    "drs scan": "Where a relay satellite's beam receives too much interference",
    "drs track": "Interference over time while it follows a user satellite",
    "drs pocs": "Interference into proximity links in low orbit",
    "drs check": "Check hubs and subscriber stations against the limits",
    "haps interference": "I/N at one satellite beam (Annex 1)",
    "haps budget": "The e.i.r.p. that a given I/N allows (Annex 2)",
    "haps ci": "C/I against latitude (Annex 3)",
    "haps zones": "Where a beam may not be aimed, or platforms deployed",
    "haps pfd": "Ground pfd at 47 GHz, and whose agreement is needed",
    "mss fdp": "Fractional degradation of a digital station",
    "mss route": "Noise on the 13-station analogue route",
    "mss link": "Real links with fading (Annex 3)",
    "mss zones": "The coordination map",
    "ground loss": "The loss of one path, by mechanism",
    "ground zones": "Where a transmitter would exceed a site's threshold",
    "ground check": "Check a table of transmitters against sites",
    "ground pfd": "The pfd beyond a border, and whose agreement is needed",
    "geo footprint": "The ground that a satellite or platform sees",
    "geo track": "Ground tracks",
    "geo horizon": "The horizon from terrain",
    "geo tiles": "Name or download the terrain tiles that a study needs",
    "geo cities": "Agglomerations, with radius and hub count",
}
CHECKS = ("ras check", "ras epfd", "drs check", "ground check", "validate")
"""The commands that exit with 1 when their verdict is a failure."""
TOOLS = {
    "demo": "All four methods on bundled data, ending in one index.html",
    "run": "Run a study.toml, or repeat the one in a result folder",
    "validate": "Recompute the figures that the Recommendations print",
}


def public_packages() -> list[ModuleType]:
    """The packages of building blocks. The names in their `__all__` are promised and documented."""
    methods = importlib.import_module("geoint.methods")
    names = ["earth", "radio", "radio.propagation", "radio.propagation.p452", "shapes", "data"]
    names += [f"methods.{found.name}" for found in pkgutil.iter_modules(methods.__path__)]
    packages = [importlib.import_module(f"geoint.{name}") for name in names]
    return [package for package in packages if getattr(package, "__all__", None)]


def load(command: str) -> "Study[Any]":
    """The study behind a command."""
    if command == "validate":
        return importlib.import_module("geoint.validation.validate").validate
    if command not in COMMANDS:
        raise InputError(f"There is no command {command!r}.{nearest_spelling(command, COMMANDS)}")
    group, verb = command.split()
    return getattr(importlib.import_module(f"geoint.studies.{group}.{verb}"), f"{group}_{verb}")
