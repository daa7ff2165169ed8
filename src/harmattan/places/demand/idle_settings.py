"""Warnings about demand settings that were changed but have no effect."""

from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.nigeria.demand_settings import Demand
from harmattan.places.demand.tables import column
from harmattan.places.region_table import Figures

_FORMULA_ONLY = ("reference_region", "reference_mw", "population_exponent", "gdp_exponent")


def warn_of_idle_settings(settings: Demand, figures: Figures, notes: Notes) -> None:
    """Warn of each demand setting that differs from its default but cannot matter."""

    def changed(key: str) -> bool:
        return bool(getattr(settings, key) != Demand.model_fields[key].default)

    def given(name: str) -> bool:
        return any(column(rows, name).notna().any() for rows in (figures.states, figures.regions))

    idle: dict[str, str] = {}
    if settings.target_year is None:
        idle["base_year"] = "without demand.target_year"
    if not settings.population_file:
        idle["population_unit"] = "without demand.population_file"
    if column(figures.regions, "population").notna().any():
        idle["population_file"] = "where the regions have populations of their own"
    if settings.national_total_mw is not None and not given("demand_mw"):
        scaled = ("reference_region", "reference_mw", "gdp_growth_pct")
        idle |= dict.fromkeys(scaled, "on demand with demand.national_total_mw")
        if settings.target_year is not None:
            notes.infer(
                "total-is-for-target-year",
                f"demand.national_total_mw is taken as the total in {settings.target_year}: "
                "growth only moves demand between regions.",
            )
    if settings.model == "offtake":
        why = 'on demand with demand.model = "offtake"'
        idle |= dict.fromkeys((*_FORMULA_ONLY, "gdp_growth_pct"), why)
        if given("gdp"):
            notes.warn(
                "column-has-no-effect",
                f"The table's GDP has no effect {why}.",
                Mend("demand.model"),
            )
    for key in filter(changed, idle):
        notes.warn(
            "setting-has-no-effect",
            f"demand.{key} has no effect {idle[key]}.",
            Mend(f"demand.{key}"),
        )
    if settings.years_ahead and changed("population_growth_pct") and given("growth_pct"):
        notes.warn(
            "setting-overrides-file",
            "demand.population_growth_pct is used in place of the table's growth_pct.",
            Mend("demand.population_growth_pct"),
        )
