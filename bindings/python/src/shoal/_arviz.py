"""Tables of draws in ArviZ's layout."""

from typing import Any

import pandas as pd

NUMBERING = [".chain", ".iteration", ".draw"]


def to_arviz(tables: dict[str, pd.DataFrame], observed: "pd.Series[float] | None" = None) -> Any:
    """`tables` has the draws of each group. Those of the groups other than `posterior` have a column an observation."""
    import arviz
    import xarray

    groups = {}
    for group, table in tables.items():
        values = table.sort_values([".chain", ".iteration"]).drop(columns=NUMBERING)
        cube = values.to_numpy(dtype=float).reshape(table[".chain"].nunique(), -1, values.shape[1])
        coordinates = {"chain": range(cube.shape[0]), "draw": range(cube.shape[1]), "observation": list(values)}
        array = xarray.DataArray(cube, coordinates, dims=list(coordinates))
        groups[group] = array.to_dataset("observation") if group == "posterior" else array.to_dataset(name="index")

    if observed is not None:
        names = groups["log_likelihood"]["observation"]
        groups["observed_data"] = xarray.Dataset(
            {"index": ("observation", observed.to_numpy())}, {"observation": names}
        )

    return arviz.InferenceData(**groups) if arviz.__version__.startswith("0.") else xarray.DataTree.from_dict(groups)
