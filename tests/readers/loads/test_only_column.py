"""A load whose one column of figures has no telling header."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from harmattan.core.notices import Notes
from harmattan.readers.loads.profiles import read_load_profile
from harmattan.settings.loads import Load
from tests.makers import refused

DAY = np.array([3.5] * 6 + [8] * 12 + [30] * 4 + [6] * 2)
HOURS = pd.date_range("2023-01-01", periods=24, freq="h")
TIMED = pd.Series(DAY, HOURS)
WRITERS = {
    "named times": lambda: TIMED.rename_axis("time").to_csv("load.csv"),
    "unnamed times": lambda: TIMED.to_csv("load.csv"),
    "ISO times": lambda: TIMED.to_csv("load.csv", date_format="%Y-%m-%dT%H:%M:%S"),
    "counted rows": lambda: pd.Series(DAY).to_csv("load.csv"),
    "no index": lambda: TIMED.to_csv("load.csv", index=False),
    "no header": lambda: TIMED.to_csv("load.csv", header=False),
    "figures alone": lambda: TIMED.to_csv("load.csv", header=False, index=False),
    "blank header": lambda: TIMED.rename("").rename_axis("time").to_csv("load.csv"),
    "value": lambda: TIMED.rename("value").rename_axis("time").to_csv("load.csv"),
    "saved twice": lambda: TIMED.rename_axis("time").reset_index().to_csv("load.csv"),
    "workbook": lambda: TIMED.to_excel("load.xlsx"),
    "parquet": lambda: TIMED.to_frame().to_parquet("load.parquet"),
}


def read(as_shape=True, **settings):
    notes = Notes()
    load = Load(profile_file=next(Path().glob("load.*")), **settings)
    return read_load_profile(load, 1, notes, as_shape=as_shape)[0][:24], notes


@pytest.mark.parametrize("form", WRITERS)
def test_the_only_column_is_the_load(form):
    WRITERS[form]()
    kw, notes = read()
    assert kw == approx(DAY) and not notes.warnings and "only column" in str(notes.inferred)


def test_where_the_size_matters_its_unit_is_asked_for():
    TIMED.to_csv("load.csv")
    with refused("no unit.*load.unit=kW"):
        read(as_shape=False)
    assert read(as_shape=False, unit="MW")[0] == approx(1000 * DAY)


def test_another_name_is_read_with_a_warning():
    TIMED.rename("Sabon Gari").rename_axis("time").to_csv("load.csv")
    kw, notes = read()
    assert kw == approx(DAY) and notes.warnings == ["load.csv: 'Sabon Gari' is taken as the load."]


@pytest.mark.parametrize("header", ["GHI", "wind_speed", "temperature", "voltage"])
def test_another_quantity_is_not_the_load(header):
    TIMED.rename(header).rename_axis("time").to_csv("load.csv")
    with refused("no column for the load"):
        read()


def test_of_two_columns_one_must_be_named():
    pd.DataFrame({0: DAY[::-1], 1: DAY}, HOURS).to_csv("load.csv")
    with refused("load.columns.load"):
        read()
    assert read(columns={"load": "1"})[0] == approx(DAY)
