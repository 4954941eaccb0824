"""Clear-air loss between stations on the ground: ITU-R P.452-18, without hydrometeor scatter.

`analyse_profile` reduces terrain profiles to the geometry that the method needs, which does not
depend on frequency or time. `basic_loss` then gives the loss of each mechanism, and their blend.
"""

from geoint.radio.propagation.p452.geometry import PathGeometry, analyse_profile
from geoint.radio.propagation.p452.loss import PathLoss, Polarisation, basic_loss

__all__ = ["PathGeometry", "PathLoss", "Polarisation", "analyse_profile", "basic_loss"]
