"""The few results that M.1143-3 prints. It gives a method and no worked example."""

import numpy as np

from geoint.earth.ellipsoid import geodetic_to_ecef, ground_distance_km
from geoint.earth.look import angle_between_deg
from geoint.methods.m1143 import Channel, Receiver, preset, stations
from geoint.methods.m1143.route import reference_route
from geoint.methods.m1143.traffic.tdma import satellite_shares
from geoint.validation.figure import Figure


def figures() -> list[Figure]:
    """Each printed figure beside ours."""
    middle = Receiver(stations.ANALOGUE, Channel(2185), lat=45.0, azimuth_deg=60.0)
    lat, lon, azimuth = np.array([(s.lat, s.lon, s.azimuth_deg) for s in reference_route(middle)]).T
    length_km = ground_distance_km(lat=lat[:-1], lon=lon[:-1], to_lat=lat[1:], to_lon=lon[1:]).sum()
    high, low = satellite_shares(np.array([60.0, 30.0]), False)
    payload = preset("leo-d").payload
    assert payload is not None
    least_w, _, most_w = payload.beams[0].power_w
    apart_deg = angle_between_deg(*geodetic_to_ecef(lat=60, lon=[0, 1]))
    eirp_dbw = 1 + stations.DIGITAL.antenna.peak_gain_dbi - stations.DIGITAL.feeder_loss_db
    return [
        Figure("Annex 1 §2.2", "Length of the analogue route, km", 600, float(length_km), 0.001),
        Figure(
            "Annex 1 §2.2",
            "Furthest heading from the trend, degrees",
            12.5,
            float(np.abs(azimuth - middle.azimuth_deg).max()),
            0,
            bound="at most",
        ),
        Figure("Appendix 2", "Traffic of a satellite at 60° over one at 30°", 2, high / low, 1e-9),
        Figure(
            "Appendix 2", "Least CDMA beam power over the greatest", 4 / 50, least_w / most_w, 1e-9
        ),
        Figure(
            "Appendix 3",
            "Geocentric angle of 1° of longitude at 60°, degrees",
            0.5,
            float(apart_deg),
            0.05,
        ),
        Figure(
            "Annex 2 Table 1", "E.i.r.p. from 1 dBW, gain and feeder loss, dBW", 32, eirp_dbw, 0.5
        ),
    ]
