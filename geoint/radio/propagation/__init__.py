"""Propagation models: gases, scintillation, clutter, and the loss over terrain (`p452`)."""

from typing import TYPE_CHECKING

from geoint.core.lazy import lazy_members

if TYPE_CHECKING:
    from geoint.radio.propagation.p618 import scintillation_fade_db
    from geoint.radio.propagation.p676 import GasAttenuation, gas_attenuation
    from geoint.radio.propagation.p676_slant import RefractedRay, slant_gas_loss_db, slant_path
    from geoint.radio.propagation.p835 import Air, reference_atmosphere
    from geoint.radio.propagation.p2108 import (
        height_gain_clutter_loss_db,
        slant_clutter_loss_db,
        terrestrial_clutter_loss_db,
    )
else:
    __getattr__, __dir__ = lazy_members(__name__, "p618", "p835", "p676", "p676_slant", "p2108")

__all__ = [
    "Air",
    "GasAttenuation",
    "RefractedRay",
    "gas_attenuation",
    "height_gain_clutter_loss_db",
    "reference_atmosphere",
    "scintillation_fade_db",
    "slant_clutter_loss_db",
    "slant_gas_loss_db",
    "slant_path",
    "terrestrial_clutter_loss_db",
]
