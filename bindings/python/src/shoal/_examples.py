"""Data to try shoal on."""

from importlib import resources

import pandas as pd


def halibut() -> pd.DataFrame:
    """Greenland halibut: the `catch` in kt from 1961 to 2013, and a trawl `cpue` (Magnusson 2014, Table 1).

    >>> shoal.halibut().shape
    (53, 3)
    """
    with (resources.files("shoal") / "halibut.csv").open() as file:
        return pd.read_csv(file)
