"""`geoint ground check`: transmitters on the ground against the thresholds of receiving sites."""

from typing import NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geoint import shapes
from geoint.core import limits, notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.earth.ellipsoid import ground_distance_km
from geoint.earth.surface import corridor
from geoint.earth.surroundings import Surroundings
from geoint.files.reading import Column, keep_rows
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods import ground
from geoint.radio.limits.thresholds import RA769
from geoint.radio.propagation.p452.geometry import LONGEST_PATH_KM
from geoint.studies.common.sites import in_band
from geoint.studies.common.surroundings import SurroundingsFlags
from geoint.studies.ground import check_figures, check_findings, common
from geoint.studies.ground.heights import antenna_heights_m
from geoint.studies.ground.sites import SiteFlags, with_ra769
from geoint.studies.ground.transmitters import (
    TransmitterFlags,
    check_frequencies,
    counted_eirp_dbw,
    read_antennas,
)

_NEAR_SITE_KM = 500.0  # assumed: with no site named, the bundled ones this near are checked
_SAME_BAND = 0.025  # frequencies this close, as a share, are in one band
_SAME_MHZ = 1e-6
_FILTER = Column("filter_db", aliases=("out of band attenuation",), low=0, high=300)


class GroundCheck(TransmitterFlags, SiteFlags, SurroundingsFlags, common.PathFlags, Mapped):
    """The check"""

    transmitters: Table = parameter(
        ..., str(TransmitterFlags.model_fields["transmitters"].description), positional=True
    )
    frequency_ghz: common.Frequency | None = parameter(
        None, "the frequency that is protected, GHz (default: the transmitters' own)"
    )
    threshold_bandwidth_mhz: float | None = parameter(
        None,
        "the bandwidth of your own threshold, MHz (default: wider than every emission)",
        gt=0,
    )
    filter_db: float = parameter(
        0.0,
        "for transmitters outside the protected band: how far their unwanted emissions in it are "
        "below their e.i.r.p., dB, where the table has no filter_db",
        ge=0,
        le=300,
    )
    radius_km: float | None = parameter(
        None, "leave out the transmitters farther than this from a site, km (default: none)", gt=0
    )

    def protected_sites(self, run: Run, transmitters: DataFrame) -> GeoDataFrame:
        """The sites, each with `threshold_dbw` and its band: `bandwidth_mhz`, `band_centre_ghz`."""
        sites = self.receiving_sites(run)
        if not run.flags.changed(("sites", "site", "at")):
            sites = _near(sites, transmitters)
        frequencies = transmitters["frequency_ghz"]
        lowest_ghz = self.frequency_ghz or frequencies.min()
        if (sites := in_band(sites, lowest_ghz)).empty:
            raise InputError(f"No site observes as high as {lowest_ghz:g} GHz: nothing to check.")
        own = sites["threshold_dbw"].notna()
        if not own.any():
            run.flags.refuse(
                "threshold_bandwidth_mhz", "with RA.769's threshold, which has its own"
            )
        # Where the flag and a site's column differ, the wider bandwidth lets more in.
        widest_mhz = np.fmax(sites["bandwidth_mhz"], self.threshold_bandwidth_mhz or np.nan)
        sites = sites.assign(bandwidth_mhz=widest_mhz, band_centre_ghz=self.frequency_ghz or np.nan)
        if not own.all():
            level, other = map(self.ra769, (lowest_ghz, self.frequency_ghz or frequencies.max()))
            if level.source != other.source:
                raise InputError(
                    f"The transmitters are from {lowest_ghz:g} to {frequencies.max():g} GHz, and "
                    "RA.769's threshold depends on the band. Say which frequency is protected with "
                    "--frequency-ghz, or check each band's transmitters on their own."
                )
            sites = with_ra769(sites, level)
            for row in RA769[self.observing_mode] if self.frequency_ghz else ():
                if abs(1000 * lowest_ghz - row.frequency_mhz) <= row.bandwidth_mhz / 2 + _SAME_MHZ:
                    sites.loc[~own, "band_centre_ghz"] = row.frequency_mhz / 1000
        return sites


class _Pairs(NamedTuple):
    """The rows of each pair's transmitter and site, and the distance between them."""

    transmitter: np.ndarray
    site: np.ndarray
    distance_km: Floats


@study(
    GroundCheck,
    example="geoint ground check data/inputs/ground_transmitters.csv "
    "--sites data/inputs/example_site.csv --dem data/inputs/jacksboro_fault_dem.tif "
    "--frequency-ghz 1.4135",
    main=("site", "sites", "at", "dem", "frequency_ghz", "threshold_dbw", "time_percent"),
    chunked=True,
)
def ground_check(p: GroundCheck, run: Run) -> Result:
    """Check transmitters on the ground against receiving sites, over terrain (P.452-18).

    A site passes if the transmitters, added in power, stay under its threshold: RA.769's for the
    frequency, or your own. A site with a path that lacks terrain is not assessed, and does not
    pass. If you name no site, the bundled radio astronomy sites within 500 km of a transmitter are
    checked. With --within, only the transmitters inside that region are counted.
    """
    model, conditions = common.read_other_model(run), p.conditions()
    transmitters = p.read_transmitters(run, (_FILTER,))
    frequency_ghz = _path_frequencies(transmitters, p.frequency_ghz, p.filter_db)
    transmitters = run.flags.fill_blanks(transmitters, "transmitter", "filter_db")
    antennas = read_antennas(run, transmitters, frequency_ghz)
    sites = p.protected_sites(run, transmitters)
    pairs = _pairs(transmitters, sites, p.radius_km)
    tx, rx = transmitters.iloc[pairs.transmitter], sites.iloc[pairs.site]
    eirp_dbw = counted_eirp_dbw(transmitters, sites["bandwidth_mhz"].to_numpy())
    eirp_dbw -= _filter_db(transmitters, sites)

    ends = {
        f"{end}_{axis}": rows[axis].to_numpy()
        for end, rows in (("tx", tx), ("rx", rx))
        for axis in ("lat", "lon")
    }
    surroundings = Surroundings() if model else p.surroundings(run, **corridor(**ends))
    tx_m = antenna_heights_m(transmitters, None if model else surroundings, p.tx_antenna_height_m)
    rx_m = antenna_heights_m(sites, None if model else surroundings, p.rx_antenna_height_m)
    paths = ground.PairPaths(
        ends | {"tx_antenna_height_m": tx_m[tx.index], "rx_antenna_height_m": rx_m[rx.index]},
        frequency_ghz[pairs.transmitter],
        rx["gain_dbi"].to_numpy(),
        antennas,
        pairs.transmitter,
        surroundings,
        conditions,
        model,
    )
    parts = run.chunks("Paths", paths.part, len(paths.parts))
    table = concat(map(DataFrame, parts, paths.parts)).sort_index()
    table = table.assign(
        distance_km=pairs.distance_km,
        frequency_ghz=paths.frequency_ghz,
        eirp_towards_site_dbw=eirp_dbw[pairs.transmitter, pairs.site] - table["discrimination_db"],
    )
    table["interference_dbw"] = table.eval("eirp_towards_site_dbw - loss_db") + paths.rx_gain_dbi
    found = check_findings.tabulate(
        table,
        transmitters.assign(antenna_height_m=tx_m),
        sites.assign(antenna_height_m=rx_m),
        transmitter=pairs.transmitter,
        site=pairs.site,
    )

    scope = f" within {p.radius_km:g} km" if p.radius_km else ""
    scope += " in the region" * (p.within is not None)
    verdict = check_findings.verdict(found, scope) + common.on_smooth_earth(model, surroundings)
    case = f"{model.name if model else 'P.452'} for {common.time_in_words(conditions)}"
    pair_rows = found.pairs.drop(columns=["transmitter_row", "site_row"])
    return Result(
        verdict,
        {
            "passes": found.sites["passes"].all(),
            "time_percent": conditions.time_percent,
            "sites": check_findings.site_summaries(found),
            "pairs": pair_rows,
            "recommendation": None if model else common.EDITION,
        },
        layers={
            "pairs": (lines := GeoDataFrame(pair_rows, geometry=_lines(found), crs=4326)),
            "transmitters": found.transmitters,
            "sites": found.sites,
        },
        tables={"pairs": pair_rows, "transmitters": found.transmitters, "sites": found.sites},
        brief=check_findings.brief(found),
        figures=check_figures.figures(found, lines, verdict, case, surroundings),
    )


def _path_frequencies(rows: DataFrame, protected_ghz: float | None, filter_db: float) -> Floats:
    """A transmitter in another band interferes by what it emits in the protected one."""
    frequency_ghz = rows["frequency_ghz"]
    if protected_ghz is not None:
        apart_ghz = (frequency_ghz - protected_ghz).abs() - rows["bandwidth_mhz"].fillna(0) / 2000
        other_band = apart_ghz > _SAME_BAND * protected_ghz
        if (unfiltered := other_band & rows["filter_db"].isna() & (not filter_db)).any():
            notices.warn(
                f"The frequency of {listed(rows['name'][unfiltered])} is not near "
                f"{protected_ghz:g} GHz, but the whole e.i.r.p. is counted there. Say how much "
                "weaker the unwanted emissions are in a column filter_db."
            )
        in_reach = (frequency_ghz - protected_ghz).abs() <= _SAME_BAND * protected_ghz
        frequency_ghz = frequency_ghz.where(in_reach, protected_ghz)
    check_frequencies(rows, frequency_ghz)
    return frequency_ghz.to_numpy(float)


def _distances_km(transmitters: DataFrame, sites: DataFrame) -> Floats:
    limits.ROWS.check(
        len(transmitters) * len(sites),
        "The table of transmitters times sites",
        "Name fewer sites with --site, or keep fewer transmitters with --within.",
    )
    tx = {axis: transmitters[[axis]].to_numpy() for axis in ("lat", "lon")}
    return ground_distance_km(**tx, to_lat=sites["lat"], to_lon=sites["lon"])


def _near(sites: GeoDataFrame, transmitters: DataFrame) -> GeoDataFrame:
    nearest_km = np.concatenate(
        [_distances_km(transmitters, sites[i : i + 1]).min(axis=0) for i in range(len(sites))]
    )
    near = nearest_km <= max(_NEAR_SITE_KM, nearest_km.min())
    notices.warn(
        f"No site was named, so only the bundled sites within {_NEAR_SITE_KM:g} km of a "
        f"transmitter, or else the nearest, are checked: {listed(sites['name'][near], 12)}."
    )
    return keep_rows(sites, near, f"more than {_NEAR_SITE_KM:g} km from every transmitter")


def _pairs(transmitters: DataFrame, sites: DataFrame, radius_km: float | None) -> _Pairs:
    distance_km = _distances_km(transmitters, sites)
    radius_km = min(radius_km or np.inf, LONGEST_PATH_KM)
    if not (near := distance_km <= radius_km).any():
        raise InputError(
            f"No transmitter is within {radius_km:,g} km of a site; the nearest is "
            f"{distance_km.min():,.0f} km away. Check the positions and --radius-km."
        )
    if not near.all():
        notices.warn(
            f"The check leaves out {(~near).sum():,} of the {counted(near.size, 'path')}, which "
            f"are longer than {radius_km:,g} km. They could add to the interference."
        )
        # These rows stay in the layer, as "left out".
        keep_rows(transmitters, near.any(axis=1), f"more than {radius_km:,g} km from every site")
    limits.PATH_KM.check(distance_km[near].sum(), "The check", "Give --radius-km, or fewer sites.")
    transmitter, site = np.nonzero(near)
    return _Pairs(transmitter, site, distance_km[near])


def _filter_db(transmitters: DataFrame, sites: DataFrame) -> Floats:
    """By transmitter and site. A filter does not weaken an emission in the protected band."""
    filter_db, own_ghz, own_mhz = (
        transmitters[[name]].to_numpy(float)
        for name in ("filter_db", "frequency_ghz", "bandwidth_mhz")
    )
    centre_ghz = sites["band_centre_ghz"].to_numpy()
    apart_mhz = np.where(np.isnan(centre_ghz), 0, 1000 * np.abs(own_ghz - centre_ghz))
    touching_mhz = (np.nan_to_num(own_mhz) + sites["bandwidth_mhz"].fillna(0).to_numpy()) / 2
    inside = (apart_mhz < touching_mhz - _SAME_MHZ) | (apart_mhz < _SAME_MHZ)
    if (unused := (inside & (filter_db > 0)).any(axis=1)).any():
        notices.warn(
            f"The emission of {listed(transmitters['name'][unused])} reaches into the protected "
            "band, so filter_db is not applied to it. If another band is the protected one, say "
            "so with --frequency-ghz."
        )
    return np.where(inside, 0, filter_db)


def _lines(found: check_findings.Findings) -> np.ndarray:
    tx = found.transmitters.iloc[found.pairs["transmitter_row"]]
    rx = found.sites.iloc[found.pairs["site_row"]]
    lines = shapes.geodesic_lines(lat=tx["lat"], lon=tx["lon"], to_lat=rx["lat"], to_lon=rx["lon"])
    return np.where(shapely.is_empty(lines), rx.geometry.to_numpy(), lines)
