"""A turbine's capacity factor, cell by cell."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, Values, ratio
from harmattan.core.errors import Mend, listing
from harmattan.core.notices import Notes
from harmattan.nigeria.climate import Surroundings
from harmattan.readers.grids.geometry import Window
from harmattan.readers.grids.grid import Cut, Grid, values_at
from harmattan.settings.idle import Condition
from harmattan.technology.cell_model import Cells
from harmattan.technology.interface import Measurements, YieldModel
from harmattan.technology.wind import air, physics
from harmattan.technology.wind.catalogue import catalogue
from harmattan.technology.wind.resource import WindResource, shear_exponents
from harmattan.technology.wind.settings import Wind

_SAFE_HEIGHT_RATIO, _SHEAR_DOUBT = 1.5, 0.1
_IMPLAUSIBLE_CAPACITY_FACTOR = 0.6


@dataclass(frozen=True)
class WindYield(YieldModel):
    """One turbine on one wind resource."""

    resource: WindResource
    settings: Wind
    curve: physics.PowerCurve

    @property
    def is_at_hub(self) -> bool:
        """Whether the wind data is at the hub's height."""
        return self.resource.height_m == self.settings.hub_m

    @property
    def is_adjusted_by_place(self) -> bool:
        """Whether wind is carried to the hub with each place's own shear exponent."""
        return self.settings.shear_exponent is None and not self.is_at_hub

    def shear(self, lon: Array, lat: Array) -> Values:
        """Return the shear exponent at each point: the setting's, else from the land cover."""
        if self.settings.shear_exponent is not None:
            return self.settings.shear_exponent
        return shear_exponents(lon, lat, self.resource.height_m, self.settings.hub_m)

    def adjustment(self, lon: Array, lat: Array) -> Values:
        """Return the speed at the hub over the speed in the data, by the power law."""
        if self.is_at_hub:
            return 1.0
        heights = self.resource.height_m, self.settings.hub_m
        return physics.shear_factor(*heights, self.shear(lon, lat))

    def details(self, lon: Array, lat: Array) -> dict[str, Array]:
        """Return each point's `hub_height_m` and `shear_exponent`, which is NaN if none is used."""
        used = np.nan if self.is_at_hub else self.shear(lon, lat)
        shape = np.broadcast(lon, lat).shape
        return {
            "shear_exponent": np.full(shape, used, dtype=float),
            "hub_height_m": np.full(shape, self.settings.hub_m, dtype=float),
        }

    @property
    def machine_kw(self) -> float:
        """One turbine's rating; NaN for a curve of shares."""
        return (
            self.settings.linear_rated_kw
            if self.settings.model == "linear"
            else self.curve.rated_kw
        )

    def warn_of_assumptions(self, lon: Array, lat: Array, notes: Notes) -> None:
        """Give notice of the grid's calibration, and of carrying wind to the hub's height."""
        super().warn_of_assumptions(lon, lat, notes)
        if self.is_at_hub:
            return
        given, hub = self.resource.height_m, self.settings.hub_m
        exponent = f"{np.mean(self.shear(lon, lat)):.2f}"
        how = (
            f"about {exponent}, from the land cover (the shear_exponent column has each place's)"
            if self.is_adjusted_by_place
            else f"{exponent} (wind.shear_exponent)"
        )
        moved = (
            f"Wind is carried from {given:g} m to the {hub:g} m hub with a shear exponent of {how}."
        )
        apart = max(given / hub, hub / given)
        if apart <= _SAFE_HEIGHT_RATIO:
            notes.infer("wind-carried-to-hub", moved, Mend("wind.shear_exponent"))
        else:
            notes.warn(
                "wind-carried-far",
                f"{moved} That is a long way: an exponent {_SHEAR_DOUBT} higher or lower changes "
                f"the speed by about {apart**_SHEAR_DOUBT - 1:.0%}, and the energy by twice that "
                "or more. Use wind measured near the hub's height.",
                Mend("wind.shear_exponent"),
            )

    def warn_of_results(self, regions: pd.DataFrame, notes: Notes) -> None:
        """Give notice of rough data, of land with no wind, and of the linear model's limits."""
        if self.is_indicative:
            notes.limit(
                "wind-indicative",
                "Wind results are indicative. The bundled 28 km grid is fitted to the Global Wind "
                "Atlas, itself a model, and hides the windiest ridges. For the 250 m atlas, run: "
                "harmattan fetch gwa",
                Mend("wind.files"),
            )
        idle = regions["idle_km2"]
        if self.settings.model == "linear":
            high = regions["region"][regions["capacity_factor"] > _IMPLAUSIBLE_CAPACITY_FACTOR]
            if idle.any():
                notes.caution(
                    "linear-model-below-zero",
                    "The linear wind model falls below zero, and is clamped, in "
                    f"{listing(regions['region'][idle > 0])}.",
                )
            if len(high):
                notes.caution(
                    "linear-model-beyond-fit",
                    "The linear wind model gives a capacity factor above 0.6, beyond its fit, in "
                    f"{listing(high)}.",
                )
        elif idle.any() and self.resource.grid and self.kept:
            notes.warn(
                "wind-of-zero",
                f"{idle.sum() / regions['land_km2'].sum():.1%} of the land has a mean wind of "
                "zero, or near it, and counts as calm. If 0 marks missing data, declare it as "
                "nodata.",
            )

    def conditions(self, has_sites: bool) -> list[Condition]:
        """Return the conditions without which some wind settings have no effect."""
        linear = self.settings.model == "linear"
        return [
            Condition(linear, 'wind.model = "linear"', "linear_rated_kw linear_rotor_diameter_m"),
            Condition(
                not self.settings.power_curve_file,
                "a bundled turbine, which wind.power_curve_file replaces",
                "turbine turbine_capex_usd_per_kw",
            ),
            Condition(
                not linear,
                'wind.model = "power_curve"',
                "turbine turbine_capex_usd_per_kw power_curve_file weibull_k "
                "losses_pct air_density_kg_m3",
            ),
            Condition(
                has_sites or not self.is_at_hub,
                "wind at another height than the hub's",
                "shear_exponent",
            ),
        ]

    def description(self) -> str:
        """Return a sentence on the turbine, its hub and its losses."""
        hub = f"{self.settings.hub_m:g} m hub"
        if self.settings.model == "linear":
            return f"The 2020 study's linear fit at a {hub}."
        spread = "each hour's wind" if self.resource.is_hourly else "a Weibull spread of wind"
        name = self.labels["turbine"]
        named = name not in catalogue() or not catalogue()[name].is_generic
        machine = f"The turbine {name}" if named else f"A {self.machine_kw / 1000:g} MW turbine"
        return (
            f"{machine} on a {hub}, in {spread} and local air, less "
            f"{self.settings.losses_pct:g}% losses."
        )

    @property
    def labels(self) -> dict[str, str]:
        """The `turbine` column of the results."""
        settings = self.settings
        if settings.model == "linear":
            return {"turbine": "linear"}
        file = settings.power_curve_file
        return {"turbine": file.stem if file else str(settings.turbine)}

    @property
    def is_indicative(self) -> bool:
        """Whether the wind is the bundled grid's, which is coarse."""
        return self.resource.is_bundled

    @property
    def grids(self) -> list[Grid | None]:
        """The grid of wind, and any grid of the Weibull shape."""
        return [self.resource.grid, self.resource.weibull_k]

    @property
    def surroundings(self) -> tuple[str, ...]:
        """The bundled layers that give the air's density."""
        return () if self.settings.model == "linear" else ("temperature", "elevation")

    def on_measurements(self, sites: Measurements) -> tuple[Array, Self]:
        """Return the sites' measured speeds in m/s, and this turbine on wind at their height."""
        return sites.wind_m_s, replace(self, resource=WindResource(height_m=sites.wind_height_m))

    def read(self, window: Window, stored: Array | None = None) -> Cells:
        """Return the mean speed in m/s and the net capacity factor on a window of the grid.

        An hourly grid goes through the power curve step by step, with no Weibull distribution.
        """
        resource = self.resource
        lon, lat = self.grid.geometry.centres(window)
        if resource.is_hourly and self.settings.model == "power_curve":
            thin_air, to_hub = (
                np.broadcast_to(np.float32(factor), (window.height, window.width))
                for factor in (
                    self.thin_air(lon, lat),
                    self.adjustment(lon, lat) * resource.to_standard,
                )
            )

            def each_step(stored: Array, at: Cut) -> list[Array]:
                return [
                    stored,
                    physics.tabled_capacity_factor(self.curve, stored, to_hub[at], thin_air[at]),
                ]

            speed, gross = self.grid.time_means(window, each_step)
            return Cells(speed * resource.to_standard, gross * self.kept)
        if resource.quantity != "weibull_a":
            return super().read(window, stored)
        scale = resource.standardised(self._values(window, stored))
        speed = physics.weibull_mean(scale, self._shape(lon, lat)).astype(np.float32)
        return Cells(speed, self.output(speed, lon, lat))

    def output(self, values: Array, lon: Array, lat: Array) -> Array:
        """Return the net capacity factor, from mean speeds in m/s at the data's height."""
        hub = values if self.is_at_hub else values * self.adjustment(lon, lat)
        if self.settings.model == "linear":
            return self._reference(hub)
        gross = physics.weibull_capacity_factor(
            self.curve, hub, self._shape(lon, lat), self.thin_air(lon, lat)
        )
        gross *= self.kept
        return gross

    def with_resource_off_by(self, capacity_factor: Array, factor: Values) -> Array:
        """Return the capacity factor if the wind were `factor` times as fast.

        It finds the mean speed that gives this capacity factor, and scales that.
        """
        speeds = np.arange(0, 25, 0.01)
        curve = self._reference(speeds)
        rising = slice(max(int(np.argmax(curve > 0)) - 1, 0), int(curve.argmax()) + 1)
        speed = np.interp(capacity_factor, curve[rising], speeds[rising])
        change = np.nan_to_num(ratio(self._reference(speed * factor), self._reference(speed)))
        return np.asarray(np.minimum(capacity_factor * change, 1.0))

    @property
    def kept(self) -> float:
        """The share of gross output that is left after losses."""
        return 1 - self.settings.losses_pct / 100

    def _reference(self, hub_m_s: Array) -> Array:
        """The capacity factor in standard air."""
        settings = self.settings
        if settings.model == "linear":
            return physics.linear_capacity_factor(
                hub_m_s, settings.linear_rated_kw, settings.linear_rotor_diameter_m
            )
        return physics.weibull_capacity_factor(self.curve, hub_m_s, settings.weibull_k) * self.kept

    def _shape(self, lon: Array, lat: Array) -> Values:
        if self.resource.weibull_k is None:
            return self.settings.weibull_k
        shape = values_at(self.resource.weibull_k, lon, lat)
        return np.where((shape > 0.5) & (shape < 20), shape, np.nan)

    def thin_air(self, lon: Array, lat: Array) -> Values:
        """Return the `density_speed_factor` at the hub at each point."""
        if self.settings.air_density_kg_m3 is not None:
            return float(physics.density_speed_factor(self.settings.air_density_kg_m3))
        around = Surroundings.of(lon, lat)
        density = air.density_aloft(
            around.layer("elevation"), around.layer("temperature"), self.settings.hub_m
        )
        return around.at_points(physics.density_speed_factor(density))
