"""Settings for solar: its data, array and costs."""

from typing import Literal, Self

from pydantic import model_validator

from harmattan.nigeria.price_book import DEFAULT_PRICES, SOLAR_AGEING_PCT, TRACKER_PREMIUM, PriceSet
from harmattan.nigeria.priced_settings import Priced, derived
from harmattan.settings.fields import Percent, Share, setting
from harmattan.technology.settings import Generator
from harmattan.technology.solar.physics import PvSystem

_MW_PER_KM2 = {"fixed": 31.0, "tracker": 21.0}


class Solar(Generator, Priced):
    """Solar data, array and costs. Capacity is DC."""

    unit: str | None = setting(None, "If the file does not say and several fit.", "kWh/m2/day")
    layer: Literal["ghi", "gti", "pvout"] | None = setting(
        None, 'Horizontal "ghi", tilted "gti" or yield "pvout". Unset: from its name.', "ghi"
    )
    calibration_factor: float | None = setting(
        None, "Multiplies the data, in place of the bundled grid's own fit.", 1.0, gt=0, le=2
    )
    model: Literal["physical", "performance_ratio"] = setting(
        "physical", '"physical" (tilt, heat, losses), or the 2020 study\'s "performance_ratio".'
    )
    mount: Literal["fixed", "tracker"] = setting("fixed", '"fixed", or a single-axis "tracker".')
    ground_cover_ratio: Share = setting(
        0.35, "A tracker's width over the spacing of its rows. Assumption.", ge=0.1, le=0.9
    )
    max_rotation_deg: float = setting(
        55, "How far a tracker turns each way, degrees. Assumption.", ge=10, le=90
    )
    performance_ratio: Share = setting(0.75, "For that model. The 2020 study.", ge=0, le=1)
    temperature_coefficient_per_k: float = setting(
        -0.004, "Fraction of power per kelvin. Typical of silicon.", ge=-0.01, le=0
    )
    optical_loss_pct: Percent = setting(3, "Reflection, low light, percent. Assumed.", ge=0, le=100)
    soiling_loss_pct: Percent = setting(3.5, "Dust, percent. Global Solar Atlas.", ge=0, le=100)
    system_loss_pct: Percent = setting(
        7.5, "Shading, inverters, wiring, percent. Global Solar Atlas.", ge=0, le=100
    )
    degradation_pct: Percent = setting(
        SOLAR_AGEING_PCT, "Yearly loss of output, percent. NREL/TP-5K00-76687.", ge=0, lt=50
    )
    capex_usd_per_kw: float = derived(
        DEFAULT_PRICES.solar.capex_usd_per_kw,
        "$/kW. Unset: from prices, and a tracker is assumed 10% dearer.",
        gt=0,
    )
    fixed_om_usd_per_kw_year: float = derived(
        DEFAULT_PRICES.solar.fixed_om_usd_per_kw_year,
        "$/kW a year. Unset: from prices, and a tracker's is 10% more.",
        ge=0,
    )
    fixed_om_pct_of_capex: Percent = setting(0, "Percent of plant cost a year.", ge=0, le=100)
    om_usd_per_kwh: float = setting(0, "$/kWh.", ge=0)
    density_mw_per_km2: float = derived(
        _MW_PER_KM2["fixed"],
        "MW/km². Unset: 31, by NREL 2013, or 21 for a tracker, by LBNL 2022 (both reported).",
        gt=0,
    )

    def derive(self, prices: PriceSet) -> dict[str, float]:
        """Return the mount's costs and MW per km², which apply where the user gave none."""
        factor = 1 + TRACKER_PREMIUM if self.is_tracker else 1.0
        return {
            "capex_usd_per_kw": float(round(prices.solar.capex_usd_per_kw * factor)),
            "fixed_om_usd_per_kw_year": round(prices.solar.fixed_om_usd_per_kw_year * factor, 2),
            "density_mw_per_km2": _MW_PER_KM2[self.mount],
        }

    @model_validator(mode="after")
    def _a_tracker_needs_physics(self) -> Self:
        if self.is_tracker and self.model != "physical":
            raise ValueError(
                'mount = "tracker" needs model = "physical": a performance ratio knows nothing of '
                "where the panels face"
            )
        return self

    def price_keys(self) -> tuple[str, ...]:
        """Return the beginnings of the keys that bear on costs, with `mount`."""
        return *super().price_keys(), "mount"

    @property
    def is_tracker(self) -> bool:
        """Whether the panels are on single-axis trackers."""
        return self.mount == "tracker"

    @property
    def system(self) -> PvSystem:
        """The array's losses, as fractions."""
        return PvSystem(
            self.temperature_coefficient_per_k,
            self.optical_loss_pct / 100,
            self.soiling_loss_pct / 100,
            self.system_loss_pct / 100,
        )
