"""The transmitters' sum at one site, in the worst reference bandwidth of its band."""

from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.radio.decibels import from_db, to_db
from geoint.radio.emission import InBand
from geoint.radio.judgement import Judgement, judge
from geoint.radio.protection import Protection


class SiteSum(NamedTuple):
    """One site under all the transmitters. Each array has one value for each transmitter."""

    site: Judgement
    alone: Judgement
    """Each transmitter as if it were the only one."""
    eirp_in_band_dbw: Floats
    """In the transmitter's own worst reference bandwidth, with its unknowns at their worst."""
    share: Floats
    """The part of the threshold that each uses up in the sum, with the unknowns at their worst."""
    known_share: Floats
    """The same, with the unknowns at their kindest."""
    rise_alone_db: Floats
    """How much each carrier may rise, or must fall, to just pass alone."""
    rise_in_sum_db: Floats
    """The same for the site to pass, with the others unchanged. NaN if they fail without it."""
    highest_unwanted_dbw_mhz: float


def add_at_site(
    in_band: InBand, protection: Protection, *, gain_db: Floats, known_gain_db: Floats
) -> SiteSum:
    """Add the transmitters in power, and judge the sum.

    `gain_db` is the level at the site, in the threshold's unit, for an e.i.r.p. of 0 dBW and with
    each path's unknowns at their worst. `known_gain_db` has them at their kindest. Both are minus
    infinity for a transmitter that is not counted. Levels that each hold for a percentage of time
    are added as if they all came at once.
    """
    share_of_1_w = from_db(-protection.margin_db(gain_db))
    known_share_of_1_w = from_db(-protection.margin_db(known_gain_db))
    share = share_of_1_w * in_band.at_worst.in_worst_window_w(share_of_1_w)
    known_share = known_share_of_1_w * in_band.known.in_worst_window_w(known_share_of_1_w)
    site = judge(-to_db(share.sum()), known_margin_db=-to_db(known_share.sum()))

    share_alone = share_of_1_w * in_band.at_worst.each_alone_w
    known_share_alone = known_share_of_1_w * in_band.known.each_alone_w
    alone = judge(-to_db(share_alone), known_margin_db=-to_db(known_share_alone))

    # A change of one carrier can move the worst window. If the site passes, no window has less
    # room than the worst. If not, the others are each taken in their own worst window.
    whole = share.sum() if site.passes else share_alone.sum()
    room = 1 - (whole - share_alone)
    in_sum_db = to_db(np.where(room > 0, room, np.nan)) + alone.margin_db
    return SiteSum(
        site,
        alone,
        to_db(in_band.at_worst.each_alone_w),
        share,
        known_share,
        in_band.highest_rise_db(alone.margin_db),
        in_band.highest_rise_db(in_sum_db),
        in_band.highest_level_dbw_mhz(share_of_1_w),
    )
