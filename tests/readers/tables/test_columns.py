from itertools import product

import numpy as np
import openpyxl
import pytest
from pytest import approx

from harmattan.core.notices import Notes
from harmattan.places.region_table import COLUMNS, table_values
from harmattan.readers.tables import units
from harmattan.readers.tables.columns import Quantity
from harmattan.readers.tables.table import read_table
from harmattan.settings.fields import TableFile
from harmattan.studies.appraise.tables import read_cash_flows, read_survey
from tests.makers import refused, text

MILL = {
    "name": ("name",),
    "power": Quantity(("power|rating",), units.POWER, "kW", others={"factor": "a ratio"}, low=0),
    "count": Quantity(("count|quantity",), units.COUNT, hints="how many", low=0),
}


def mill(content, **options):
    return read_table(TableFile(file=text("t.csv", content), **options), MILL, "mill", Notes())


def figures(path):
    notes = Notes()
    values, _ = table_values(read_table(TableFile(file=path), COLUMNS, "table", notes), notes)
    return values.to_dict("list"), " ".join(notes.warnings)


def workbook(rows, *merges):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    book.save("t.xlsx")
    return "t.xlsx"


def test_any_unit_in_any_place_with_any_multiplier():
    units = {"W": 1e-3, "kWp": 1, "MW": 1e3, "hp": 0.7457, "kilowatts": 1}
    multipliers = {"": 1, "'000 ": 1e3, "thousand ": 1e3, "x1000 ": 1e3, "million ": 1e6}
    places = ("Power ({})", "power [{}]", "POWER_{}", "Rating in {}", "Power, {}", "Power\n,{}")
    for unit, multiplier, place in product(units, multipliers, places):
        header = place.format(multiplier + unit)
        header = header if "\n" in header else f'"{header}"'
        table = mill(f"name,{header}\na,2\nb,3")
        expected = units[unit] * multipliers[multiplier]
        assert table.values("power") == approx([2 * expected, 3 * expected]), header
        assert not table.notes.warnings


@pytest.mark.parametrize(
    "header",
    ["Power (kVA)", "power_kva", "Power (ergs)", "Power in donkeys", "Power (kW/h)", "Power\n,BTU"],
)
def test_an_unknown_unit_is_refused_and_the_mend_works(header):
    with refused(r"cannot be read as power.*mill.columns.power=none"):
        mill(f"name,{header}\na,2").values("power")
    unread = mill(f"name,{header}\na,2", columns={"power": None})
    assert np.isnan(unread.values("power", instead="1 kW is assumed")).all()
    assert not unread.notes.warnings


def test_units_in_cells():
    assert mill("name,power\na,500 W\nb,2kW\nc,3").values("power") == approx([0.5, 2, 3])
    with refused("'5 kVA'"):
        mill("name,power\na,5 kVA").values("power")


def test_a_default_names_the_columns_that_could_have_replaced_it():
    table = mill("name,How many?,Motor (hp),Age,Count of what\na,2,3,4,mills")
    table.values("count", instead="one is assumed")
    table.values("power", instead="1 kW is assumed")
    first, second = table.notes.warnings
    assert "'How many?' is not used, so one is assumed" in first and "'Motor (hp)'" in second


def test_the_wrong_quantity_is_named():
    with refused("'Power factor' holds a ratio"):
        mill("name,Power factor\na,0.8").require("power")
    with refused(r"'Power \(kWh\)' is energy"):
        mill("name,Power (kWh)\na,8").values("power")
    with refused("'GDP per capita' holds a ratio"):
        figures(text("t.csv", "state,GDP per capita\nKano,900"))


@pytest.mark.parametrize(
    ("header", "written", "key", "value"),
    [
        ("Tariff (₦/kWh)", 209.5, "tariff_ngn_per_kwh", 209.5),
        ("Tariff (kobo/kWh)", 20950, "tariff_ngn_per_kwh", 209.5),
        ("Tariff (US$/MWh)", 115, "tariff_usd_per_kwh", 0.115),
        ("Electricity price (US cents per kWh)", 11.5, "tariff_usd_per_kwh", 0.115),
        ("Solar capex ($/Wp)", 1.2, "solar_capex_usd_per_kw", 1200),
        ("Wind CAPEX (million USD/MW)", 1.5, "wind_capex_usd_per_kw", 1500),
        ("PV O&M ($/kW-yr)", 15, "solar_fixed_om_usd_per_kw_year", 15),
        ("Wind O&M ($/MWh)", 8, "wind_om_usd_per_kwh", 0.008),
        ("Diesel price (N/litre)", 1400, "diesel_ngn_per_l", 1400),
        ("Demand (GWh/year)", 876, "demand_mw", 100),
        ("Annual consumption (GWh)", 876, "demand_mw", 100),
        ("Population ('000)", 15462, "population", 15_462_000),
        ("pop_2022_thousands", 15462, "population", 15_462_000),
        ("GDP (₦'bn)", 4200, "gdp", 4.2e12),
        ("GDP ($m)", 4200, "gdp", 4.2e9),
        ("GDP (FCFA billion)", 4, "gdp", 4e9),
        ("Growth (% per year)", 3, "growth_pct", 3),
        ("Wind speed (mp/h)", 10, "wind_speed_m_s", 4.4704),
        ("GHI (MJ/m²/day)", 18, "irradiation_kwh_m2_day", 5),
        ("GHI (W/m2)", 250, "irradiation_kwh_m2_day", 6),
        ("GHI (kWh/m2/month)", 182.5, "irradiation_kwh_m2_day", 6),
    ],
)
def test_a_region_tables_units(header, written, key, value):
    assert figures(text("t.csv", f"state,{header}\nKano,{written}")) == ({key: [approx(value)]}, "")


@pytest.mark.parametrize("header", ["Tariff (€/kWh)", "solar_capex_ngn_per_kw", "Demand (MVA)"])
def test_a_region_table_refuses_what_it_cannot_convert(header):
    with refused("cannot be read as"):
        figures(text("t.csv", f"state,population,{header}\nKano,9,1"))


def test_codes_for_no_data_are_blank():
    content = "state,population,wind speed\nKano,-999,0\nOyo,65535,99.9\nEdo,9999,4"
    values, warned = figures(text("t.csv", content))
    assert values["population"] == approx([np.nan, np.nan, 9999], nan_ok=True)
    assert values["wind_speed_m_s"] == approx([np.nan, np.nan, 4], nan_ok=True)
    assert "-999, 65535 in 'population'" in warned and "0 or less in 1 of 3" in warned


DATA = [["Kano", 8, 7, 15], ["Oyo", 4, 3, 7]]
SEXES = [None, "Male", "Female", "Total"]
HABITS = {
    "merged heading": lambda: workbook([["State", "Population"], SEXES, *DATA], "B1:D1", "A1:A2"),
    "heading above": lambda: workbook(
        [[None, "Population"], ["State", *SEXES[1:]], *DATA], "B1:D1"
    ),
    "merged title and note": lambda: workbook(
        [["Population by state"], ["State", "M", "F", "Population"], *DATA, ["Source: a guess"]],
        "A1:D1",
        "A5:D5",
    ),
    "two rows in text": lambda: text(
        "t.csv", "State,Population,,\n,Male,Female,Total\nKano,8,7,15\nOyo,4,3,7"
    ),
    "units row": lambda: text("t.csv", "State,Population\n,(thousands)\nKano,0.015\nOyo,0.007"),
    "row of '000": lambda: text("t.csv", "State,Population\n-,'000\nKano,0.015\nOyo,0.007"),
    "tags below": lambda: text("t.csv", "State,Pop\n#adm1 +name,#population+total\nKano,15\nOyo,7"),
    "comment": lambda: text("t.csv", "# state, population, gdp\nState,Pop\nKano,15\nOyo,7"),
    "logger's row": lambda: text("t.csv", "State,Pop\n,persons\n,Tot\nKano,15\nOyo,7"),
    "tags above": lambda: text("t.csv", "#adm1,#population\nState,Pop\nKano,15\nOyo,7"),
    "spaces": lambda: text("t.csv", '"State\xa0"," Total\nPopulation "\nKano  ,15 \nOyo\t,7'),
}


@pytest.mark.parametrize("habit", HABITS)
def test_spreadsheet_habits(habit):
    assert figures(HABITS[habit]()) == ({"population": approx([15, 7])}, "")


def test_a_merged_price_reaches_every_row_but_a_merged_total_does_not_multiply():
    rows = [["State", "tariff_ngn_per_kwh"], ["Kano", 209.5], ["Oyo"], ["Edo"]]
    assert figures(workbook(rows, "B2:B3"))[0]["tariff_ngn_per_kwh"] == approx(
        [209.5, 209.5, np.nan], nan_ok=True
    )
    rows[0][1] = "population"
    with refused("merged over several rows"):
        figures(workbook(rows, "B2:B3"))


def test_a_first_row_of_words_is_not_taken_for_a_header():
    with refused("line 2: 'unknown'"):
        figures(text("t.csv", "state,population,\nKano,unknown,check\nOyo,7,"))
    with refused("line 2: '5 kVA'"):
        mill("name,power\na,5 kVA\nb,3").values("power")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Северная станция", "Новая деревня", "Больница города"]),
        ("cp1256", ["محطة الشمال", "القرية الجديدة", "مستشفى المدينة"]),
        ("cp1250", ["Łódź północ", "Białystok wieś", "Elbląg młyn"]),
    ],
)
def test_an_unsure_encoding_is_named_and_can_be_set(encoding, names):
    path = text("t.csv", "\n".join(["name,count", *(f"{name},1" for name in names)]), encoding)
    table = read_table(TableFile(file=path), MILL, "mill", Notes())
    assert f"unsure. It is read as {encoding}" in table.notes.warnings[0]
    assert table.text("name") == names
    table = read_table(TableFile(file=path, encoding=encoding), MILL, "mill", Notes())
    assert table.text("name") == names and not table.notes.warnings


def test_cash_flows_in_thousands_keep_every_amount():
    content = "Year,Total cost (₦'000),Revenue (₦'000),Net benefit\n0,65535,-999,1\n1,2,3,1"
    notes = Notes()
    cost, benefit = read_cash_flows(text("f.csv", content), notes)
    assert (cost.tolist(), benefit.tolist()) == ([65_535_000, 2000], [-999_000, 3000])
    assert "'Net benefit' is not counted" in notes.warnings[0]
    with refused("'Discounted cost' holds discounted"):
        read_cash_flows(text("f.csv", "year,Discounted cost,benefit\n0,1,2"), notes)


def test_a_survey_in_thousands():
    content = "WTP (₦'000 per month),No. of households\n0 - 3,10\n3 - 5,4"
    assert read_survey(text("s.csv", content), Notes()) == ((3000, 5000), (10, 4))


def test_columns_that_only_share_a_word_stop_nothing():
    content = "state,population,GHI source,Tariff (band),Diesel share (%)\nKano,9,NASA,A,40"
    assert figures(text("t.csv", content))[0] == {"population": [9]}
    assert mill("name,Power at 1.2 kg/m3 (W)\na,500").values("power") == approx([0.5])
