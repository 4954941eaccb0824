"""Figures of the propagation models, from the validation data of the ITU and of NTIA."""

import numpy as np

from geoint.radio import propagation
from geoint.radio.propagation import p452
from geoint.validation.figure import Figure


def figures() -> dict[str, list[Figure]]:
    """A few cases of each Recommendation, by edition. The tests run them all."""
    gas = propagation.gas_attenuation([22.0, 60.0]).total_db_km
    slant = propagation.slant_path(28, 30, height_km=[0, 1.3], to_height_km=[1000, 8]).loss_db
    fade = propagation.scintillation_fade_db(
        14.25, 31.076991235657, 1, n_wet=50.38926222, diameter_m=1, efficiency=0.65
    )
    clutter = (
        (
            "§3.1",
            "At 2 m in clutter of 15 m",
            24.5,
            propagation.height_gain_clutter_loss_db(1.5, 2, 15),
        ),
        (
            "§3.2",
            "A path of 15.8 km",
            32.5,
            propagation.terrestrial_clutter_loss_db(26.6, 15.8, 45),
        ),
        ("§3.3", "At 10.5° elevation", 12.4, propagation.slant_clutter_loss_db(10, 10.5, 45)),
    )
    return {
        "ITU-R P.452-18 (2023)": _flat_land(),
        "ITU-R P.676-13 (2022)": [
            Figure("Annex 1 §1", "At 22 GHz, dB/km", 0.187337256302312, gas[0], 1e-9),
            Figure("Annex 1 §1", "At 60 GHz, dB/km", 14.7783166371223, gas[1], 1e-9),
            Figure(
                "Annex 1 §2.2", "To space at 28 GHz and 30°, dB", 0.470811734729, slant[0], 1e-9
            ),
            Figure("Annex 1 §2.2", "From 1.3 to 8 km, dB", 0.243762112362, slant[1], 1e-9),
        ],
        "ITU-R P.618-14 (2023)": [
            Figure("§2.4.1", "Fade in London at 14.25 GHz, dB", 0.261931888971, float(fade), 1e-8)
        ],
        "ITU-R P.2108-1 (2021)": [
            Figure(clause, f"{name} (NTIA's test data), dB", printed, float(found), 0.05)
            for clause, name, printed, found in clutter
        ],
    }


def _flat_land() -> list[Figure]:
    """Study Group 3's case flat_land_100km, which runs south from 51.8° N."""
    path = p452.analyse_profile(
        np.arange(101.0), 0, tx_antenna_height_m=10, rx_antenna_height_m=10, delta_n=42.496465
    )
    cases = (
        (0.1, 50, 156.83714224),
        (2, 50, 194.24974628),
        (50, 50, 255.13468001),
        (2, 0.01, 132.53104990),
        (2, 0.2, 141.27179592),
    )
    frequency_ghz, percent, _ = np.transpose(cases)
    found = p452.basic_loss(
        path,
        frequency_ghz,
        percent,
        centre_lat=51.8 - np.degrees(50 / 6371),
        n0=326.521892,
        polarisation="vertical",
        tx_gain_dbi=20,
        rx_gain_dbi=5,
    )
    return [
        Figure("§4.5", f"100 km of flat land at {f:g} GHz and {p:g} %, dB", printed, loss_db, 1e-6)
        for (f, p, printed), loss_db in zip(cases, found.loss_db, strict=True)
    ]
