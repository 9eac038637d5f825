from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pytest

import shoal

Config = dict[str, Any]

FORMS: dict[str, Callable[[pd.DataFrame], object]] = {
    "nullable": lambda index: index.convert_dtypes(),
    "categories": lambda index: index.astype("category"),
    "objects": lambda index: index.astype(object).where(index.notna(), None),
    "strings": lambda index: index.astype("string"),
    "single precision": lambda index: index.astype("float32"),
    "years as the index": lambda index: index.set_index("year"),
    "series": lambda index: index.set_index("year")["cpue"],
    "filtered": lambda index: index.dropna(),
    "dates": lambda index: index.assign(year=pd.to_datetime(index["year"].astype(str), format="%Y")),
    "periods": lambda index: index[["cpue"]].set_axis(pd.period_range("1961", "2013", freq="Y")),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_type_of_column_is_read_as_it_is_meant(config: Config, form: str) -> None:
    read = shoal.check(config, index=FORMS[form](config["index"])).record["indices"]["cpue"]
    assert read["observations"] == 28
    assert read["sum"] == pytest.approx(config["index"]["cpue"].sum(), rel=1e-12)
    assert read["mean_time"] == pytest.approx(1999.5, abs=0.01)


def test_a_fault_names_the_argument_the_row_and_the_column(config: Config) -> None:
    index = config["index"].copy()
    index.loc[29, "cpue"] = -1
    with pytest.raises(ValueError, match="`index`, row 30, column `cpue`"):
        shoal.run(config, index=index)


def endless() -> Config:
    table: Config = {}
    table["curve"] = table
    return table


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"priors": {"K": np.nan}}, "`priors.K`"),
        ({"priors": {"K": 10**400}}, "`priors.K`"),
        ({"priors": {"K": print}}, "`priors.K`"),
        ({"title": "\udce1"}, "`title`"),
        ({"model": endless()}, "too deep"),
        ({"modle": {}}, "model"),
        ({"catch": pd.DataFrame()}, "catch"),
        ({"catch": pd.DataFrame({"year": [1, 2], "catch": [1, [2]]})}, "`catch`, row 2, column `catch`"),
        ({"time_limit": -1}, "`time_limit`"),
    ],
)
def test_what_a_config_cannot_hold_is_refused_by_name(config: Config, keys: Config, message: str) -> None:
    with pytest.raises(shoal.InputError, match=message):
        shoal.run(config, **keys)
