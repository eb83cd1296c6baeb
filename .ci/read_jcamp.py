"""Holds a JCAMP-DX file, as PyPI's jcamp reads it, against the JSON of the same run.

Usage: read_jcamp.py FILE.jdx FILE.json TITLE_START
"""

import json
import sys
from pathlib import Path

import jcamp  # type: ignore[import-untyped]
import numpy as np


def main() -> None:
    read = jcamp.readfile(sys.argv[1])
    result = json.loads(Path(sys.argv[2]).read_text())
    values = np.array(result["values"], float)
    places = np.array(result.get("nm", result["first_pixel"] + np.arange(len(values))))
    known = ~np.isnan(values)

    np.testing.assert_allclose(read["x"], places[known], rtol=0, atol=1e-5)
    np.testing.assert_allclose(read["y"], values[known], rtol=1e-12)
    assert read["npoints"] == known.sum()
    assert (read["firstx"], read["lastx"]) == (read["x"][0], read["x"][-1])
    assert read["xunits"] == ("NANOMETERS" if "nm" in result else "PIXELS")
    is_ratio = result["quantity"] in ("transmittance", "absorbance")
    assert read["yunits"] == (result["quantity"].upper() if is_ratio else "ARBITRARY UNITS")
    assert read["title"].startswith(sys.argv[3]), read["title"]


if __name__ == "__main__":
    main()
