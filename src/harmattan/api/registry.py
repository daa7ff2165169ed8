"""The studies. The command line and the app are built from this list.

It imports nothing heavy, so that `harmattan --help` is instant.
"""

from functools import partial
from pathlib import Path

from harmattan.api import flags
from harmattan.api.entry import Flag, StudyEntry
from harmattan.studies.catalogue import EXAMPLES
from harmattan.technology.registry import TECHNOLOGY_NAMES

TECHNOLOGIES_IN_WORDS = " and ".join([", ".join(TECHNOLOGY_NAMES[:-1]), TECHNOLOGY_NAMES[-1]])

_scenario_study = partial(
    StudyEntry,
    settings="harmattan.scenario.settings:Scenario",
    loader="harmattan.api.scenarios:scenario_of",
    file_help="a scenario TOML file, or an earlier run.json",
)
_MONEY = (
    "finance.tariff_ngn_per_kwh",
    "finance.tariff_usd_per_kwh",
    "finance.discount_rates_pct",
    "prices",
)
_CAPITAL_COSTS = tuple(f"{name}.capex_usd_per_kw" for name in TECHNOLOGY_NAMES)
_HOURLY_SECTIONS = ("battery", "firm", "plan")
_SITE = ("site.latitude", "site.longitude", "finance.discount_rate_pct")
_AT_BAUCHI = {"site.latitude": "10.31", "site.longitude": "9.84"}

_SCREEN = _scenario_study(
    name="screen",
    summary=f"Rank regions for {TECHNOLOGIES_IN_WORDS}, and write the report.",
    question=f"Where do {TECHNOLOGIES_IN_WORDS} plants pay: in which states, or at which sites?",
    runner="harmattan.api.screening:run_screen",
    flags=(
        *flags.SCENARIO_FLAGS,
        flags.out_flag("outputs"),
        Flag(
            "--rasters",
            None,
            "also write per-cell GeoTIFF and NetCDF",
            kind=bool,
            label="Write rasters for a GIS",
        ),
        Flag("--tables", None, "default: csv", choices=("csv", "parquet", "both")),
        flags.JSON,
    ),
    main_settings=("sites.file", *_MONEY, *_CAPITAL_COSTS, "regions.select"),
    unused_sections=_HOURLY_SECTIONS,
)

_FIRM = _scenario_study(
    name="firm",
    summary="The cost of serving a share of the load, hour by hour.",
    question="What does it cost to supply power day and night, with a battery?",
    runner="harmattan.api.firm:run_request",
    flags=(
        *flags.SCENARIO_FLAGS,
        Flag(
            "--share",
            "firm.shares_pct",
            "shares of the load to serve, in percent",
            "50,70,80,90,95,99",
        ),
        Flag("--load", "firm.load_file", "the load's shape, over a day or a year", "FILE"),
        Flag(
            "--weather",
            "firm.weather_file",
            "hourly weather: a cube, or a series for each place; default: modelled years",
            "FILE",
            repeats=True,
        ),
        Flag(
            "--profiles",
            "firm.profiles_file",
            "one place's year: columns solar and wind (per unit), and load_mw",
            "FILE",
        ),
        flags.out_flag("outputs/firm"),
        flags.JSON,
    ),
    main_settings=("regions.select", "firm.shares_pct", "firm.load_file", *_MONEY),
    unused_sections=("plan",),
)

_PLAN = _scenario_study(
    name="plan",
    summary="What to build, and where, for each share of renewables.",
    question="What should the country build, and what does each share of renewables cost?",
    runner="harmattan.api.plan:run_request",
    flags=(
        Flag("--year", "plan.year", "the year that is planned for; default: 2030", "YEAR", int),
        Flag(
            "--renewables",
            "plan.renewables_pct",
            "least shares of renewables with hydro, in percent; 0 is least cost",
            "0,30,50,70,90",
        ),
        Flag(
            "--gas-price",
            "plan.gas_usd_per_mmbtu",
            "default: the regulated price",
            "USD_PER_MMBTU",
            float,
        ),
        Flag("--gas-limit", "plan.gas_mmbtu_per_day", "the most gas on any day", "MMBTU", float),
        Flag("--carbon-price", "finance.carbon_usd_per_t", "on the gas's CO2", "USD_PER_T", float),
        Flag("--plants", "plan.plants.file", "existing plants: state, fuel and capacity", "FILE"),
        Flag("--links", "plan.links.file", "existing lines: from, to, and MW or kV", "FILE"),
        *(flag for flag in flags.SCENARIO_FLAGS if flag.name not in ("--tariff", "--sites")),
        Flag(
            "--pypsa",
            None,
            "also write one plan as a PyPSA network",
            kind=bool,
            label="Write a PyPSA network",
        ),
        flags.out_flag("outputs/plan"),
        flags.JSON,
    ),
    main_settings=(
        "plan.year",
        "plan.renewables_pct",
        "finance.discount_rates_pct",
        "plan.gas_usd_per_mmbtu",
        "plan.gas_mmbtu_per_day",
        "finance.carbon_usd_per_t",
        "prices",
        "plan.plants.file",
        "plan.links.file",
    ),
)

_EXPLAIN = _scenario_study(
    name="explain",
    summary="One region's cash flow, break-evens and sensitivities.",
    question="Why does a plant in one state pay or not, and what would change that?",
    runner="harmattan.api.screening:run_explain",
    flags=(
        Flag(
            "region",
            None,
            "name or code, such as Kano or NG-KN",
            "REGION",
            label="State or region",
        ),
        *flags.SCENARIO_FLAGS,
        Flag(
            "--technology",
            None,
            "default: the best one",
            kind=str.lower,
            choices=TECHNOLOGY_NAMES,
            label="Technology",
        ),
        *flags.REPORT_FLAGS,
        flags.XLSX,
    ),
    main_settings=(*_MONEY, *_CAPITAL_COSTS),
    form_start={"--region": "Kano"},
    unused_sections=_HOURLY_SECTIONS,
)

_VILLAGE = StudyEntry(
    name="village",
    summary="A mini-grid against diesel, and the grant or tariff that it needs.",
    question="Is a solar mini-grid cheaper than diesel, and what grant or tariff does it need?",
    settings="harmattan.studies.village.settings:Village",
    loader="harmattan.api.village:load_request",
    runner="harmattan.api.village:run_request",
    flags=(
        flags.example_flag(EXAMPLES["village"]),
        *flags.SITE_OR_MAP_FLAGS,
        Flag("--weather", "weather.file", "an hourly year; default: a modelled one", "FILE"),
        *flags.resource_flags("solar"),
        flags.PRICES,
        Flag(
            "--connections",
            "business.connections",
            "add the business case, for this many customers",
            "N",
            int,
        ),
        Flag(
            "--budget-usd",
            "business.budget_usd",
            "with --sites, fund those that connect the most people for this much grant",
            "USD",
            float,
        ),
        flags.GRID,
        *flags.REPORT_FLAGS,
        flags.XLSX,
    ),
    main_settings=(
        *_SITE,
        "load.daily_kwh",
        "load.appliances_file",
        "diesel.fuel_ngn_per_l",
        "business.connections",
        "prices",
    ),
    examples=EXAMPLES["village"],
    form_start=_AT_BAUCHI,
)

_PUMP = StudyEntry(
    name="pump",
    summary="A wind pump against an engine pump, for one site or every state.",
    question="Is a wind pump cheaper than a petrol or diesel pump?",
    settings="harmattan.studies.pump.settings:Pump",
    loader="harmattan.api.pump:load_request",
    runner="harmattan.api.pump:run_request",
    flags=(
        flags.example_flag(EXAMPLES["pump"]),
        *flags.SITE_OR_MAP_FLAGS,
        Flag("--records", "records.file", "a station's wind records", "FILE"),
        *flags.resource_flags("wind"),
        *flags.REPORT_FLAGS,
    ),
    main_settings=(
        *_SITE,
        "pump.head_m",
        "pump.rotor_diameter_m",
        "cost.factory_ngn",
        "records.file",
    ),
    examples=EXAMPLES["pump"],
    form_start=_AT_BAUCHI,
)

_APPRAISE = StudyEntry(
    name="appraise",
    summary="Costs and benefits of any options against doing nothing.",
    question="Which of several projects is worth its cost?",
    settings="harmattan.studies.appraise.settings:Appraisal",
    loader="harmattan.api.appraise:load_request",
    runner="harmattan.api.appraise:run_request",
    flags=(
        flags.example_flag(EXAMPLES["appraise"]),
        flags.RATE,
        Flag(
            "--cash-flows",
            None,
            "rows of year, cost and benefit; needs --rate",
            "FILE",
            Path,
            label="Your own cash flow",
        ),
        *flags.REPORT_FLAGS,
    ),
    main_settings=("finance.discount_rate_pct",),
    examples=EXAMPLES["appraise"],
    form_start={"--example": "erinjiyan"},
)

STUDIES = {
    entry.name: entry for entry in (_SCREEN, _FIRM, _PLAN, _EXPLAIN, _VILLAGE, _PUMP, _APPRAISE)
}
