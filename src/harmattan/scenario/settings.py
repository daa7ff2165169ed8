"""The scenario of a screening run, and its presets."""

from typing import TYPE_CHECKING, Literal, cast

from harmattan.core.engine import CHUNK_CELLS
from harmattan.nigeria.battery_settings import Storage
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.plan_settings import PlanSettings
from harmattan.nigeria.priced_settings import PricedSettingsFile
from harmattan.scenario.uncertainty import Uncertainty
from harmattan.settings.fields import Section, extended, setting
from harmattan.settings.firm import Firm
from harmattan.settings.former_defaults import was_default
from harmattan.settings.map_files import RegionSettings, SiteSettings, TableSettings
from harmattan.settings.merging import Layer, flattened
from harmattan.settings.siting import Siting
from harmattan.technology.registry import technologies
from harmattan.technology.settings import Generator
from harmattan.technology.solar.settings import Solar
from harmattan.technology.wind.settings import Wind


class RunSettings(Section):
    """How the run is done."""

    chunk_cells: int = setting(
        CHUNK_CELLS, "Side of a chunk, cells. It never changes a result.", ge=4
    )
    basemap_url: str = setting(
        "https://a.basemaps.cartocdn.com/light_all/{z}/{x}/{y}.png",
        'Tiles for the page\'s base map, fetched only if a reader ticks it. "" removes the box.',
    )
    basemap_credit: str = setting("OpenStreetMap contributors, CARTO", "Shown with those tiles.")


_GENERATORS = {one.name: (one.settings, one.settings.model_construct()) for one in technologies()}


@extended(after="demand", fields=_GENERATORS)
class Scenario(PricedSettingsFile):
    """Every setting of a screening run. Build one with `load_scenario`."""

    preset: Literal["study-2020"] | None = setting(
        None, "Start from a preset; settings in this file override it.", "study-2020"
    )
    finance: Finance = Finance.model_construct()
    demand: Demand = Demand.model_construct()
    if TYPE_CHECKING:  # `extended` adds these sections at run time
        wind: Wind = Wind()
        solar: Solar = Solar()
    siting: Siting = Siting.model_construct()
    battery: Storage = Storage.model_construct()
    firm: Firm = Firm.model_construct()
    plan: PlanSettings = PlanSettings.model_construct()
    regions: RegionSettings = RegionSettings.model_construct()
    table: TableSettings = TableSettings.model_construct()
    sites: SiteSettings = SiteSettings.model_construct()
    uncertainty: Uncertainty = Uncertainty.model_construct()
    run: RunSettings = RunSettings.model_construct()

    def generator(self, technology: str) -> Generator:
        """One technology's section of the settings."""
        return cast(Generator, getattr(self, technology))

    def changed_keys(self) -> list[str]:
        """The dotted keys that the user has moved from their defaults."""
        now, usual = (flattened(one.model_dump(mode="json")) for one in (self, type(self)()))
        derived = self.derived_keys()
        return [
            key
            for key, value in now.items()
            if value != usual.get(key) and key not in derived and not was_default(key, value)
        ]


# Saturday and Aderibigbe (2020), weak points included: see docs/method/validation.md.
PRESETS: dict[str, Layer] = {
    "study-2020": {
        "preset": "study-2020",
        "table": {"bundled": "study-2020"},
        "finance": {
            "discount_rates_pct": [8, 16],
            "years": 20,
            "tariff_ngn_per_kwh": 35,
            "ngn_per_usd": 361,
        },
        "siting": {
            "method": "mean",
            "limit_land": False,
            "land_cover": False,
            "least_connection_usd_per_km": 0,
        },
        "uncertainty": {
            "same_for_all_places": True,
            "wind_shared": {"distribution": "normal", "sd_pct": 6.5},
            "wind_own": {"distribution": "normal", "sd_pct": 9.6},
            "solar_shared": {"distribution": "normal", "sd_pct": 2.2},
            "solar_own": {"distribution": "normal", "sd_pct": 1.5},
        },
        "wind": {
            "from_table": True,
            "model": "linear",
            "hub_height_m": 60,
            "realistic_towers": False,
            "shear_exponent": 1 / 7,
            "degradation_pct": 0,
            "capex_usd_per_kw": 1200,
            "fixed_om_usd_per_kw_year": 0,
            "fixed_om_pct_of_capex": 0,
            "om_usd_per_kwh": 0.027,
        },
        "solar": {
            "from_table": True,
            "model": "performance_ratio",
            "degradation_pct": 0,
            "capex_usd_per_kw": 1440,
            "fixed_om_usd_per_kw_year": 0,
            "fixed_om_pct_of_capex": 0,
            "om_usd_per_kwh": 0.001454,
            "density_mw_per_km2": 1000,
        },
    }
}
