"""Styles in QML, the XML in which QGIS keeps them."""

from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import pandas as pd

from geoint.drawing.figures import Scale
from geoint.drawing.style import Style
from geoint.files.writing.looks import MOST_LABELLED, Look

_MARKERS = {"cross": "cross_fill"}
_RAMP_STOPS = 64


def layer_qml(look: Look, columns: pd.DataFrame) -> str:
    """The style of a vector layer. A few named points are labelled."""
    labelled = look.dimension == 0 and "name" in columns and len(columns) <= MOST_LABELLED
    root = _root("Symbology|Labeling", labelsEnabled=str(int(labelled)))
    kind = "RuleRenderer" if look.failing else "singleSymbol"
    renderer = SubElement(root, "renderer-v2", type=kind, symbollevels="1" if look.failing else "0")
    symbols = SubElement(renderer, "symbols")
    _symbol(symbols, 0, look.style, look.dimension)
    if look.failing:
        _symbol(symbols, 1, look.failing, look.dimension)
        rules = SubElement(renderer, "rules", key="verdict")
        SubElement(rules, "rule", key="passes", label="Passes", symbol="0", filter='"passes"')
        SubElement(rules, "rule", key="fails", label="Does not pass", symbol="1", filter="ELSE")
    if labelled:
        settings = SubElement(SubElement(root, "labeling", type="simple"), "settings")
        text = SubElement(settings, "text-style", fieldName="name", fontSize="8", fontWeight="50")
        SubElement(text, "text-buffer", bufferDraw="1", bufferSize="0.7", bufferColor="255,255,255")
        SubElement(settings, "placement", placement="0", dist="1.5", distUnits="MM")
        SubElement(settings, "rendering", drawLabels="1")
    return tostring(root, encoding="unicode")


def field_qml(scale: Scale) -> str:
    """The style of a level field: the colours of its map, with a sharp step at the threshold."""
    from matplotlib.colors import to_hex

    from geoint.drawing.colours import colour_map

    root, ends = (
        _root("Symbology"),
        {"classificationMin": scale.low, "classificationMax": scale.high},
    )
    renderer = SubElement(SubElement(root, "pipe"), "rasterrenderer", _texts(ends))
    renderer.attrib |= {"type": "singlebandpseudocolor", "band": "1", "opacity": "0.8"}
    shader = SubElement(renderer, "rastershader")
    ramp = SubElement(shader, "colorrampshader", colorRampType="INTERPOLATED", clip="0")
    colours, span = colour_map(scale), scale.high - scale.low
    stops = [(scale.low + share * span, share) for share in np.linspace(0, 1, _RAMP_STOPS)]
    if scale.threshold is not None and scale.low < scale.threshold < scale.high:
        edge, near = (scale.threshold - scale.low) / span, 1 / colours.N
        stops = [stop for stop in stops if abs(stop[1] - edge) > near]
        harmful = 1 if scale.high_is_bad else -1
        stops.append((scale.threshold, edge - harmful * near))
        stops.append((scale.threshold + harmful * 1e-5 * span, edge + harmful * near))
    for value, share in sorted(stops):
        stop = {"value": value, "label": f"{value:.4g}", "color": to_hex(colours(share))}
        SubElement(ramp, "item", _texts(stop), alpha="255")
    return tostring(root, encoding="unicode")


def _root(categories: str, **attributes: str) -> Element:
    return Element("qgis", {"version": "3.22.0", "styleCategories": categories, **attributes})


def _texts(values: dict[str, Any]) -> dict[str, str]:
    return {name: str(value) for name, value in values.items()}


def _rgba(colour: str, opacity: float = 1.0) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * opacity)]))


def _symbol(symbols: Element, number: int, style: Style, dimension: int) -> None:
    """Symbols draw in the order of their numbers, so what fails is never hidden."""
    pen = "dash" if style.dashed else "solid"
    options: tuple[dict[str, Any], ...] = (
        {
            "name": _MARKERS.get(style.marker, style.marker),
            "angle": 45 if style.marker == "cross" else 0,
            "color": _rgba(style.colour),
            "outline_color": _rgba("#FFFFFF"),
            "size": max(1.2 * style.size, 5),
            "size_unit": "Point",
        },
        {
            "line_color": _rgba(style.colour),
            "line_style": pen,
            "line_width": style.line_width,
            "line_width_unit": "Point",
        },
        {
            "color": _rgba(style.colour, style.fill_opacity),
            "outline_color": _rgba(style.colour),
            "outline_style": pen,
            "outline_width": style.line_width,
            "outline_width_unit": "Point",
        },
    )
    kind = ("marker", "line", "fill")[dimension]
    symbol = SubElement(symbols, "symbol", name=str(number), type=kind, alpha="1")
    layer = SubElement(symbol, "layer", {"class": f"Simple{kind.title()}", "pass": str(number)})
    listed = SubElement(layer, "Option", type="Map")
    for name, value in _texts(options[dimension]).items():
        SubElement(listed, "Option", name=name, value=value, type="QString")
