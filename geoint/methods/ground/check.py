"""Transmitters on the ground against receiving sites: each alone, and all in sum."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Chunk, Floats, Ints
from geoint.earth.ellipsoid import GEOD
from geoint.earth.surroundings import Surroundings
from geoint.methods.ground.antennas import AnySectorWidth, GroundAntennas
from geoint.methods.ground.paths import SHORTEST_PATH_KM, Conditions, paths_over_terrain
from geoint.methods.ground.reach import least_loss_db
from geoint.radio.decibels import from_db, to_db
from geoint.radio.emission import Carriers
from geoint.radio.judgement import judge
from geoint.radio.propagation.terrestrial import GroundLoss, GroundPath

_POINTS_A_PART = 3_000_000


@dataclass(frozen=True, eq=False)
class PairPaths:
    """The paths from transmitters to sites, in parts that are independent of each other.

    Each array has one value for each pair of a transmitter and a site.

    Attributes
    ----------
    ends : dict
        The arrays that `paths_over_terrain` takes: positions, and antenna heights above ground.
    frequency_ghz : ndarray
        Frequency in GHz.
    rx_gain_dbi : ndarray
        The site's gain towards the horizon.
    antennas : GroundAntennas
        The transmitters' antennas.
    antenna : ndarray of int
        Which of them each pair has.
    surroundings : Surroundings
        The terrain, clutter, zones and refractivity.
    conditions : Conditions
        The percentage of time and the atmosphere.
    model : GroundLoss, optional
        A model to use in place of P.452. It knows no horizon, so no tilt is credited.
    """

    ends: dict[str, Floats]
    frequency_ghz: Floats
    rx_gain_dbi: Floats
    antennas: GroundAntennas
    antenna: Ints
    surroundings: Surroundings
    conditions: Conditions
    model: GroundLoss | None = None

    @cached_property
    def _azimuth_and_km(self) -> tuple[Floats, Floats]:
        ends = self.ends
        azimuth, _, metres = GEOD.inv(
            ends["tx_lon"], ends["tx_lat"], ends["rx_lon"], ends["rx_lat"]
        )
        return azimuth % 360, np.maximum(metres / 1000, SHORTEST_PATH_KM)

    @cached_property
    def parts(self) -> list[Ints]:
        """The pairs of each part. A part takes about a second, and its paths are about as long."""
        km = self._azimuth_and_km[1]
        order = np.argsort(km, kind="stable")
        points = np.cumsum(km[order] / self.surroundings.step_km + 100) // _POINTS_A_PART
        return np.split(order, np.flatnonzero(np.diff(points)) + 1) if km.size else []

    def part(self, index: int) -> Chunk:
        """Compute one part.

        Parameters
        ----------
        index : int
            A position in `parts`.

        Returns
        -------
        dict
            For its pairs: `azimuth_deg` at the transmitter, the basic transmission loss `loss_db`,
            the transmitting antenna's `discrimination_db` towards the site or its horizon, and
            the `most_discrimination_db` that it has if an unknown azimuth or width is kindest,
            `missing_km` of terrain, and whether the path is `assessed`. A path that is not
            assessed has the least loss that any terrain could give.
        """
        pairs = self.parts[index]
        ends = {name: values[pairs] for name, values in self.ends.items()}
        azimuth_deg, km = (values[pairs] for values in self._azimuth_and_km)
        frequency_ghz, antenna = self.frequency_ghz[pairs], self.antenna[pairs]
        if self.model is not None:
            path = GroundPath(km, frequency_ghz, self.conditions.time_percent, **ends)
            loss_db, missing_km = self.model.loss_db(path), np.zeros(km.size)
            least_db, most_db = self._discriminations_db(pairs, horizon_deg=np.nan)
            assessed = np.ones(km.size, dtype=bool)
        else:
            paths = paths_over_terrain(self.surroundings, **ends)
            missing_km, assessed = paths.missing_km, paths.assessed
            horizon_deg = np.degrees(paths.geometry.tx_horizon_mrad / 1000)
            least_db, most_db = self._discriminations_db(
                pairs, np.where(assessed, horizon_deg, np.nan)
            )
            loss_db = paths.loss(
                frequency_ghz,
                self.conditions,
                tx_gain_dbi=np.nan_to_num(self.antennas.gain_dbi[antenna] - least_db),
                rx_gain_dbi=self.rx_gain_dbi[pairs],
            ).loss_db
            if not assessed.all():
                unshielded_db = least_loss_db(km, frequency_ghz, self.conditions)
                loss_db = np.where(assessed, loss_db, unshielded_db)
        return {
            "azimuth_deg": azimuth_deg,
            "loss_db": loss_db,
            "discrimination_db": least_db,
            "most_discrimination_db": most_db,
            "missing_km": missing_km,
            "assessed": assessed,
        }

    def _discriminations_db(self, pairs: Ints, horizon_deg: ArrayLike) -> tuple[Floats, Floats]:
        """The least and the most that each pair's antenna can have."""
        azimuth_deg, km = (values[pairs] for values in self._azimuth_and_km)
        antenna, kindest = self.antenna[pairs], self.antennas
        least_db = most_db = self.antennas.discrimination_db(antenna, azimuth_deg, horizon_deg)
        is_unpointed = np.isnan(kindest.azimuth_deg) & (kindest.pattern >= 0)
        if isinstance(kindest, AnySectorWidth) or is_unpointed.any():
            # An antenna of unknown azimuth is put facing north, with the site due south.
            kindest = replace(kindest, azimuth_deg=np.nan_to_num(kindest.azimuth_deg))
            behind_deg = np.where(is_unpointed[antenna], 180, azimuth_deg)
            # The base class's method leaves a sector of unknown width at its kindest.
            most_db = GroundAntennas.discrimination_db(kindest, antenna, behind_deg, horizon_deg)
            most_db = np.maximum(most_db, least_db)
        # At the site itself there is no direction, so the antenna may point at it.
        apart = km > SHORTEST_PATH_KM
        return np.where(apart, least_db, 0), np.where(apart, most_db, 0)


def eirp_in_band_dbw(
    *,
    eirp_dbw: ArrayLike,
    eirp_dbw_mhz: ArrayLike,
    bandwidth_mhz: ArrayLike,
    reference_mhz: ArrayLike,
) -> Floats:
    """The part of an emission that can fall in a threshold's bandwidth, if its spectrum is flat.

    Parameters
    ----------
    eirp_dbw, eirp_dbw_mhz : array_like
        The e.i.r.p. and its density. Either may be NaN. If both are given, the higher result holds.
    bandwidth_mhz : array_like
        The emission's bandwidth. With NaN, all of `eirp_dbw` falls in the band, and `eirp_dbw_mhz`
        fills it.
    reference_mhz : array_like
        The threshold's bandwidth. With NaN, the whole emission falls in it.

    Returns
    -------
    ndarray
        dBW; NaN if the arguments do not settle it.

    Examples
    --------
    >>> float(eirp_in_band_dbw(eirp_dbw=30, eirp_dbw_mhz=np.nan, bandwidth_mhz=10, reference_mhz=1))
    20.0
    """
    values = eirp_dbw, eirp_dbw_mhz, np.nan, bandwidth_mhz, bandwidth_mhz
    carriers = Carriers._make(np.asarray(value, dtype=float) for value in values)
    return to_db(carriers.power_w(reference_mhz))


class Margins(NamedTuple):
    """Levels against a threshold.

    Attributes
    ----------
    margin_db : ndarray
        The threshold less the level. It is NaN where missing terrain leaves a pass unproven.
    passes : ndarray of bool
        The threshold is met, and no terrain is missing.
    fails : ndarray of bool
        It is exceeded even without the paths whose terrain is missing. What neither passes nor
        fails is not assessed.
    """

    margin_db: Floats
    passes: Bools
    fails: Bools


class SiteFindings(NamedTuple):
    """What `judge_sites` finds.

    Attributes
    ----------
    pairs, sites : Margins
        Each pair alone, and the sum at each site.
    interference_dbw : ndarray
        The sum at each site, in dBW.
    share_percent : ndarray
        Each pair's part of its site's sum.
    margin_in_sum_db : ndarray
        How much each pair's level may rise, or must fall, for its site to just pass while the
        others stay as they are. It is NaN if the others alone fail, or are not assessed.
    """

    pairs: Margins
    sites: Margins
    interference_dbw: Floats
    share_percent: Floats
    margin_in_sum_db: Floats


def judge_sites(
    interference_dbw: Floats, *, site: Ints, assessed: Bools, threshold_dbw: Floats
) -> SiteFindings:
    """Add the levels at each site in power, and compare them with its threshold.

    Levels that each hold for a percentage of time are added as if they all came at once.

    Parameters
    ----------
    interference_dbw : ndarray
        The power that a site receives from a transmitter, for each pair.
    site : ndarray of int
        Each pair's site, as a position in `threshold_dbw`.
    assessed : ndarray of bool
        Whether each pair's path has its terrain.
    threshold_dbw : ndarray
        Each site's threshold.

    Returns
    -------
    SiteFindings

    Examples
    --------
    Two transmitters that each pass by 2 dB fail together:

    >>> found = judge_sites(
    ...     np.array([-202.0, -202.0]),
    ...     site=np.array([0, 0]),
    ...     assessed=np.array([True, True]),
    ...     threshold_dbw=np.array([-200.0]),
    ... )
    >>> found.pairs.passes.tolist(), found.sites.margin_db.round(2).tolist()
    ([True, True], [-1.01])
    """
    ratio = from_db(interference_dbw - threshold_dbw[site])

    def by_site(values: ArrayLike) -> Floats:
        return np.bincount(site, values, minlength=threshold_dbw.size).astype(float)

    total, whole = by_site(ratio), by_site(~assessed) == 0
    room = 1 - (total[site] - ratio)
    with np.errstate(divide="ignore", invalid="ignore"):
        share_percent = 100 * ratio / total[site]
    room_db = to_db(np.where(whole[site] & (room > 0), room, np.nan))
    return SiteFindings(
        _margins(threshold_dbw[site] - interference_dbw, ratio * assessed, assessed),
        _margins(-to_db(total), by_site(ratio * assessed), whole),
        threshold_dbw + to_db(total),
        share_percent,
        threshold_dbw[site] + room_db - interference_dbw,
    )


def _margins(margin_db: Floats, assessed_ratio: Floats, assessed: Bools) -> Margins:
    # Missing terrain gives a level no bound, so a margin that is met there proves nothing.
    proven_db = np.where(judge(margin_db).passes & ~assessed, np.nan, margin_db)
    judgement = judge(proven_db, known_margin_db=-to_db(assessed_ratio))
    return Margins(proven_db, judgement.passes, judgement.fails)
