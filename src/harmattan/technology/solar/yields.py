"""A solar plant's capacity factor, cell by cell."""

from dataclasses import dataclass, replace
from typing import Self

from harmattan.core.arrays import Array
from harmattan.nigeria.climate import Surroundings
from harmattan.settings.idle import Condition
from harmattan.technology.interface import Measurements, YieldModel
from harmattan.technology.solar import physics
from harmattan.technology.solar.resource import SolarResource
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.tracker import gain_over_flat


@dataclass(frozen=True)
class SolarYield(YieldModel):
    """One kind of PV plant on one sunshine resource."""

    settings: Solar

    def output(self, values: Array, lon: Array, lat: Array) -> Array:
        """Return the net capacity factor per kW of DC, from daily sunshine in the standard unit."""
        daily = values * self.adjustment(lon, lat)
        if self.resource.quantity == "pvout":
            return physics.fixed_ratio_capacity_factor(daily, 1.0)
        if self.settings.model == "performance_ratio":
            return physics.fixed_ratio_capacity_factor(daily, self.settings.performance_ratio)
        around = Surroundings.of(lon, lat)
        temperature = around.at_points(around.layer("temperature"))
        if self.settings.is_tracker:
            flat = physics.tilted_capacity_factor(daily, temperature, self.settings.system)
            return flat * gain_over_flat(self.settings, around, daily)
        if self.resource.quantity == "ghi":
            daily = daily * around.at_points(around.layer("tilt_gain"))
        return physics.tilted_capacity_factor(daily, temperature, self.settings.system)

    def on_measurements(self, sites: Measurements) -> tuple[Array, Self]:
        """Return the sites' measured GHI in kWh/m²/day, and this plant on uncalibrated GHI."""
        return sites.ghi_kwh_m2_day, replace(self, resource=SolarResource())

    @property
    def surroundings(self) -> tuple[str, ...]:
        """The bundled layers that give the panels' heat and their gain from tilt."""
        if self.settings.model != "physical":
            return ()
        return ("temperature",) if self.settings.is_tracker else ("temperature", "tilt_gain")

    @property
    def labels(self) -> dict[str, str]:
        """The `mount` column of the results."""
        return {"mount": self.settings.mount}

    def conditions(self, has_sites: bool) -> list[Condition]:
        """Return the conditions without which some solar settings have no effect."""
        physical = self.settings.model == "physical"
        return [
            Condition(not physical, 'solar.model = "performance_ratio"', "performance_ratio"),
            Condition(
                physical,
                'solar.model = "physical"',
                "temperature_coefficient_per_k optical_loss_pct soiling_loss_pct system_loss_pct",
            ),
            Condition(
                self.settings.is_tracker,
                'solar.mount = "tracker"',
                "ground_cover_ratio max_rotation_deg",
            ),
        ]

    def description(self) -> str:
        """Return a sentence on the panels and their losses."""
        if self.settings.model == "performance_ratio":
            return f"A performance ratio of {self.settings.performance_ratio:g}."
        panels = "Fixed panels at the best tilt"
        if self.settings.is_tracker:
            panels = (
                f"Single-axis trackers that turn up to {self.settings.max_rotation_deg:g}° and "
                f"backtrack, at a ground cover ratio of {self.settings.ground_cover_ratio:g}"
            )
        return f"{panels}, less heat, dust and system losses. Capacity is DC."
