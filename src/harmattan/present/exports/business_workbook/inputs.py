"""The input cells of a business case's workbook, and the writing of it."""

from operator import attrgetter
from pathlib import Path
from typing import Any

from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.present.exports.business_workbook.model import business_model
from harmattan.present.exports.model_workbook.inputs import ANY_SIZE, Input
from harmattan.present.exports.model_workbook.layout import write_workbook
from harmattan.present.exports.model_workbook.model import MOST_YEARS
from harmattan.present.wording.business import business_assumptions
from harmattan.studies.village.business.cash_flow import business_ledger
from harmattan.studies.village.business.customers import customers_of
from harmattan.studies.village.business.one_site import BusinessResult
from harmattan.studies.village.costs import battery_life_years, service_share_per_hour
from harmattan.studies.village.settings import Village

_YES_NO, _CURRENCIES = ("yes", "no"), ("USD", "NGN")
_GROWTH, _SHARE, _PART, _LIFE = (-0.5, 1), (0, 1), (0, 0.999), (0.01, ANY_SIZE)
_YEARLY = "% a year"


def write_business_workbook(
    settings: Village, case: BusinessResult, ngn_per_l: float, log: Log, path: Path
) -> None:
    """Write one site's case. `case` holds plain values, as `--json` does."""
    business = settings.business_case
    write_workbook(
        path,
        settings.title or f"Mini-grid of {case['connections']:,} connections",
        business_model(len(business.grant_stages_pct)),
        _business_inputs(settings, case) | _plant_inputs(settings, case["plant"], ngn_per_l),
        case,
        log,
        business_assumptions(settings, customers_of(business, Notes())),
    )


def _setting(
    settings: Village, key: str, label: str, unit: str, *allowed: Any, name: str = ""
) -> Input:
    """Return a setting as an input, whose source is its description unless the user set it."""
    path, _, last = key.rpartition(".")
    section = attrgetter(path)(settings)
    value, about = getattr(section, last), type(section).model_fields[last].description or ""
    if last.endswith("_pct"):
        value /= 100
    elif isinstance(value, bool):
        value = "yes" if value else "no"
    is_given = last in section.model_fields_set
    source = f"Set for this run: {key}." if is_given else f"Default of {key}. {about}"
    return Input(
        name or last.removesuffix("_pct"), label, unit, value, source, allowed or (0, ANY_SIZE)
    )


def _business_inputs(settings: Village, case: BusinessResult) -> dict[str, list[Input]]:
    business, ledger = settings.business_case, business_ledger(settings)

    def own(key: str, label: str, unit: str, *allowed: Any, name: str = "") -> Input:
        return _setting(settings, f"business.{key}", label, unit, *allowed, name=name)

    customers = []
    for row in case["customers"]:
        kind, label = row["kind"], row["kind"].capitalize()
        customers += [
            Input(kind, label, "", row["count"], "From the run's connections and mix."),
            own(f"{kind}.kwh_per_month", f"{label}: use", "kWh a month", name=f"{kind}_kwh"),
        ]
    about = "From business.grant_stages_pct. The stages should make 100%."
    stages = [
        Input(f"grant_in_year_{year}", f"Paid in year {year}", "%", pct / 100, about, _SHARE)
        for year, pct in enumerate(business.grant_stages_pct)
    ]
    follows = "yes" if business.naira_depreciation_pct is None else "no"
    # fmt: off
    return {
        "Tariff and grant": [
            own("tariff_ngn_per_kwh", "Tariff", "₦/kWh"),
            own("tariff_follows_inflation", "It follows inflation", "", *_YES_NO),
            own("grant_usd_per_connection", "Grant", "$ a connection"),
            *stages,
        ],
        "Customers": [
            *customers,
            Input("actual_use", "Actual use, of that planned", "%", 1.0,
                  "Lower it to see customers use less than the plant was built for.", (0.01, 1)),
            own("first_year_use_pct", "Use in year 1", "%", *_SHARE),
            own("settles_in_year", "Use settles after", "years", 2, ANY_SIZE),
            own("losses_pct", "Losses", "%", *_PART),
            own("uncollected_pct", "Bills not paid", "%", *_PART),
        ],
        "Site": [
            own("connection_usd", "Wires and meter", "$ a connection"),
            own("site_usd", "Fixed cost", "$"),
            own("network_om_pct", "Upkeep of both", _YEARLY, *_SHARE),
            own("staff_ngn_per_year", "Staff", "₦"),
            own("service_ngn_per_connection_year", "Service, a connection", "₦"),
        ],
        "Finance": [
            _setting(settings, "finance.years", "Life", "years", 1, MOST_YEARS, name="life_years"),
            own("equity_return_pct", "The owner's hurdle", _YEARLY, *_SHARE),
            own("equity_currency", "Its currency", "", *_CURRENCIES),
            own("debt_share_pct", "Share borrowed", "%", *_PART),
            own("debt_interest_pct", "Loan rate", _YEARLY, *_SHARE),
            own("debt_years", "Term, at most the life", "years", 1, ANY_SIZE),
            own("debt_currency", "The loan's currency", "", *_CURRENCIES),
            own("tax_pct", "Tax on profit", "%", *_PART, name="tax_rate"),
            own("depreciation_years", "Write-off period", "years", 1, ANY_SIZE),
        ],
        "Naira and dollar": [
            own("ngn_per_usd", "Exchange rate in year 0", "₦ per $", 1, ANY_SIZE),
            Input("naira_inflation", "Naira inflation", _YEARLY, ledger.inflation,
                  "From finance.naira_inflation_pct; 0 if that is unset.", _GROWTH),
            own("dollar_inflation_pct", "Dollar inflation", _YEARLY, *_GROWTH),
            Input("depreciation_follows_inflation", "Naira falls with inflation", "", follows,
                  "yes: by the gap between the two inflations. no: by the next cell.", _YES_NO),
            Input("naira_depreciation", "Naira depreciation", _YEARLY, ledger.devaluation,
                  "From business.naira_depreciation_pct.", (-1, 3),
                  idle_if='depreciation_follows_inflation="yes"'),
            _setting(settings, "finance.fuel_escalation_pct", "Fuel escalation", _YEARLY, *_GROWTH),
            _setting(settings, "finance.price_escalation_pct", "Other escalation", _YEARLY,
                     *_GROWTH),
        ],
    }
    # fmt: on


def _plant_inputs(
    settings: Village, plant: dict[str, float], ngn_per_l: float
) -> dict[str, list[Input]]:
    pv, battery, diesel = settings.pv, settings.battery, settings.diesel
    designed = "From the run's hourly design."

    def per_load(name: str, label: str, key: str) -> Input:
        return Input(f"{name}_per_load", label, "index", plant[key] / plant["daily_kwh"], designed)

    def price(name: str, label: str, unit: str, ngn: float) -> Input:
        usd = ngn / settings.business_case.ngn_per_usd
        return Input(name, label, unit, usd, "The run's naira price, at its exchange rate.")

    controller_kw = pv.controller_a * battery.system_volts / 1000
    servicing = service_share_per_hour(diesel) * plant["generator_hours"]
    battery_life = float(battery_life_years(battery, plant["battery_depth"]))
    # fmt: off
    return {
        "Plant, for each kWh a day of load": [
            per_load("pv", "PV, kW", "pv_kw"),
            per_load("battery", "Battery, kWh", "battery_kwh"),
            per_load("inverter", "Inverters, kW", "inverter_kw"),
            per_load("generator", "Generator, kW", "generator_kw"),
            per_load("fuel", "Diesel, litres a year", "fuel_l_per_year"),
            Input("unmet_share", "Load unmet", "%", plant["unmet_share"], designed, _PART),
        ],
        "Equipment": [
            price("module_usd_per_kw", "Modules", "$/kW", pv.module_price_ngn * 1000 / pv.module_w),
            price("controller_usd_per_kw", "Controllers", "$/kW",
                  pv.controller_price_ngn / controller_kw),
            price("inverter_usd_per_kw", "Inverters", "$/kW",
                  pv.inverter_price_ngn / pv.inverter_kw),
            price("battery_usd_per_kwh", "Battery", "$ a kWh",
                  battery.price_ngn * battery.in_series / battery.string_kwh),
            price("installation_usd_per_kw", "Installing", "$/kW", pv.installation_ngn_per_kw),
            _setting(settings, "pv.installation_pct", "Installing, of equipment", "%", 0, 10),
            price("other_costs_usd", "Other costs", "$", sum(pv.other_costs_ngn.values())),
            price("generator_usd_per_kw", "Generator", "$/kW", diesel.ngn_per_kw),
            Input("fuel_ngn_per_l", "Diesel", "₦ a litre", ngn_per_l, "The run's price."),
            _setting(settings, "pv.om_pct", "Upkeep of PV", _YEARLY, *_SHARE, name="solar_om"),
            Input("generator_om", "Generator's servicing", _YEARLY, servicing, designed, (0, 100)),
            Input("battery_life_years", "Battery's life", "time", battery_life, designed, _LIFE),
            _setting(settings, "pv.electronics_life_years", "Electronics' life", "time", *_LIFE),
            _setting(settings, "diesel.life_years", "Generator's life", "time", *_LIFE,
                     name="generator_life_years"),
            _setting(settings, "design.salvage", "Credit unused life", "", *_YES_NO),
        ],
    }
    # fmt: on
