"""Write formulation.mod's matrix with linopy: with_linopy.py NODES PROGRAMS FILE.

linopy has no reader for MathProg data, so it starts from arrays of the same
shape and range, and is spared the parsing.
"""

import sys
from pathlib import Path

import linopy
import numpy as np
import xarray as xr


def build(nodes: int, programs: int) -> linopy.Model:
    random = np.random.default_rng(1)
    axes = {"k": np.arange(programs), "i": np.arange(nodes), "j": np.arange(nodes)}

    def draw(*dims: str) -> xr.DataArray:
        values = random.integers(1, 101, [len(axes[d]) for d in dims]).astype(float)
        return xr.DataArray(values, coords=[(d, axes[d]) for d in dims])

    size, rate, store, send = draw("k"), draw("k"), draw("k", "j"), draw("k", "i", "j")
    arcs = send["i"] != send["j"]
    sends = arcs.broadcast_like(send)

    model = linopy.Model()
    y = model.add_variables(coords=store.coords, binary=True, name="y")
    x = model.add_variables(coords=send.coords, binary=True, name="x", mask=sends)
    model.add_objective((y * store).sum() + (x * send).sum())
    node_cap, link_cap = float(size.sum()) * 0.4, draw("i", "j") * 100
    model.add_constraints((y * size).sum("k") <= node_cap, name="storage")
    model.add_constraints((x * rate).sum("k") <= link_cap, name="bandwidth", mask=arcs)
    model.add_constraints(x.sum("i") + y == 1, name="serve")
    model.add_constraints(x - y.rename({"j": "i"}) <= 0, name="source", mask=sends)
    return model


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    build(int(sys.argv[1]), int(sys.argv[2])).to_file(Path(sys.argv[3]), progress=False)
