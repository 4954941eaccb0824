"""Redraws maps/ from the example studies: python data/build_gallery.py"""

import io
from pathlib import Path

from PIL import Image

import geoint
from geoint.drawing.pictures import save

ROOT = Path(__file__).resolve().parent.parent
PICTURES = {  # for each study of data/studies, the figures to show
    "ras_zones": ["map", "level"],
    "ras_check": ["map"],
    "drs_scan": ["map", "worst_case", "satellite_view"],
    "drs_track": ["map", "orbits"],
    "drs_pocs": ["map"],
    "drs_check": ["sky"],
    "drs_check_country": ["map"],
    "haps_interference": ["map"],
    "haps_zones": ["map"],
    "haps_pfd": ["map"],
    "mss_fdp": ["azimuths"],
    "mss_link": ["map"],
    "mss_zones": ["map"],
    "geo_footprint": ["map"],
}


def main() -> None:
    index = [
        "# Gallery\n",
        "Drawn by geoint from `data/studies`: `make gallery`.\n",
    ]
    for study, names in PICTURES.items():
        result = geoint.run(ROOT / "data" / "studies" / f"{study}.toml")
        index.append(f"## `geoint run data/studies/{study}.toml`\n")
        for name in names:
            file = f"{study}.png" if name == "map" else f"{study}_{name}.png"
            save(result.figures[name], result.sheet, [drawn := io.BytesIO()])
            picture = Image.open(drawn).convert("RGB")
            if not getattr(result.figures[name], "has_field", name == "satellite_view"):
                picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE)  # a third of the size
            picture.save(ROOT / "maps" / file, optimize=True)
            index.append(f"![{result.figures[name].title}]({file})\n")
    (ROOT / "maps" / "README.md").write_text("\n".join(index), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
