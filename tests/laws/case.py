"""What the seven laws need to know of a study.

A case draws quick inputs at random. Most changes to them follow from the names of the parameters
and the columns, so a new study needs little more than `draw`.
"""

import re

import numpy as np
from pandas import DataFrame

from geoint.framework import registry

POWER = re.compile(r"eirp_dbw(_mhz|_4khz)?$|power_dbw$|field_dbuv_m$")
THRESHOLD = re.compile(r"(threshold|trigger|criterion)_db")
_ALWAYS_NEEDED = re.compile(r"name$|lat$|lon$")


class Case:
    """Values are the study's arguments, with DataFrames for its tables."""

    command = ""
    seeds = (1, 2)
    exempt = ()
    """Pairs of a law's number and the reason why this study has nothing that the law speaks of."""
    noise_db = 1e-6
    """How far two runs that should agree may differ, because of a grid or of sampling."""
    sources = None
    """The table whose rows add up, for law 1."""
    optional = ()
    """The files and other arguments that law 2 leaves out."""
    fixed = ()
    """The arguments and columns that law 7 does not nudge, because the rule has a step in them."""

    only_failures_have_a_zone = True
    """False if the layer `exceedance` also holds places that are not judged, for law 6."""

    def draw(self, rng):
        """Ordinary values, which run in a second or so."""
        raise NotImplementedError

    def restated(self, values):
        """Law 3: the same case in other terms."""
        raise NotImplementedError

    def at_highest_eirp(self, values, result):
        """Law 4: the values with each highest allowed e.i.r.p. of the result, and another seed."""
        raise NotImplementedError

    def cleared_by_the_map(self, values, result, rng):
        """Law 5: results of the point command at places that the map clears, or at the e.i.r.p.
        that its raster allows."""
        raise NotImplementedError

    def run(self, values):
        return registry.load(self.command)(**values)

    def margin_db(self, result):
        """The margin that the laws follow. A study that only draws zones gives a measure of its
        own, which falls as the zone grows."""
        margin_db = result.summary["deciding_margin_db"]
        if margin_db is not None:
            return margin_db
        return np.inf if result.summary["passes"] else -np.inf

    def louder(self, values, change_db):
        """The values with every power raised."""
        return changed(values, POWER, lambda level: level + change_db)

    def harsher(self, values, rng):
        """Law 1: more power, a lower threshold, and another transmitter."""
        step_db = rng.uniform(1, 6)
        yield self.louder(values, step_db)
        if names_in(values, THRESHOLD):
            yield changed(values, THRESHOLD, lambda level: level - step_db)
        if self.sources:
            rows = values[self.sources]
            more = rows.iloc[[*range(len(rows)), rng.integers(len(rows))]].reset_index(drop=True)
            if "name" in more:
                more.loc[len(rows), "name"] = "one more"
            yield values | {self.sources: more}

    def blanked(self, values):
        """Law 2: each column of each table blank, and each optional argument left out."""
        for name, table in values.items():
            columns = table.columns if isinstance(table, DataFrame) else ()
            for column in columns:
                if not _ALWAYS_NEEDED.search(column):
                    yield f"{name}.{column}", values | {name: table.assign(**{column: None})}
        for name in self.optional:
            yield name, {key: value for key, value in values.items() if key != name}

    def nudged(self, values, rng):
        """Law 7: every number changed by a few parts in a million."""
        moving = [name for name in names_in(values, re.compile("")) if name not in self.fixed]
        pattern = re.compile("|".join(f"^{re.escape(name)}$" for name in moving))
        yield changed(values, pattern, lambda number: number * (1 + rng.uniform(-3e-6, 3e-6)))


def names_in(values, pattern):
    """The arguments and the columns whose names match."""
    names = list(values)
    for value in values.values():
        if isinstance(value, DataFrame):
            names += list(value.columns)
    return [name for name in names if pattern.search(name)]


def changed(values, pattern, change):
    """The values, with a function applied to the floats whose argument or column matches."""
    new = dict(values)
    for name, value in values.items():
        if isinstance(value, DataFrame):
            columns = [c for c in value.select_dtypes(float) if pattern.search(c)]
            new[name] = value.assign(**{column: change(value[column]) for column in columns})
        elif isinstance(value, float) and pattern.search(name):
            new[name] = change(value)
    return new
