"""What one kW of turbine makes in each hour of a place's weather."""

import numpy as np
import xarray as xr

from harmattan.core.arrays import Array
from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.readers.weather.dataset import WIND, Origin, Point, local_hours, origin, point_of
from harmattan.readers.weather.merge import Contribution
from harmattan.settings.firm import Firm
from harmattan.technology.interface import HourlyModel, HourlyOutput, SitedPlant
from harmattan.technology.modelled_days import YEARS
from harmattan.technology.wind import physics
from harmattan.technology.wind.daily_cycle import LOW_MAST_M, with_the_hubs_day
from harmattan.technology.wind.settings import Wind
from harmattan.technology.wind.weather_model import MODELLED_WIND, modelled_wind
from harmattan.technology.wind.yields import WindYield

_MEANS_M_S = np.arange(0.5, 20, 0.02)
_HALVINGS, _BEST_MEAN_M_S = 20, 14.0  # in stronger winds, storms stop the turbine
_QUANTILES = 2000  # this many quantiles of the speeds are enough to find the mean output


class WindHours(HourlyModel):
    """Hourly wind output. The weather gives the pattern, and the sited plant gives the mean."""

    variable = WIND
    modelled_note = MODELLED_WIND
    usual_scales, largest_scale = (0.6, 1.6), 8
    uses_hours_of_map = True

    def height_m(self, settings: Wind) -> float:
        """Return the hub height of the first turbine on offer."""
        return settings.variants()[0].hub_m

    def can_model(self, weather: xr.Dataset, settings: Firm) -> Array:
        """Return whether each place is in Nigeria, with `firm.modelled_wind` on."""
        return np.asarray((weather["country"].to_numpy() == "NG") & settings.modelled_wind)

    def why_not_modelled(self, settings: Firm) -> str:
        """Return why wind is not modelled, and how to get hours of it."""
        cause = "Wind is modelled only in Nigeria"
        if not settings.modelled_wind:
            cause = "firm.modelled_wind is false"
        return f"{cause}. Give hours with --weather, or run: harmattan fetch power --hourly"

    def modelled(
        self, plant: SitedPlant, place: xr.Dataset, settings: Firm, notes: Notes
    ) -> list[Contribution]:
        """Return modelled years of hourly speed at the hub, in m/s, with the place's mean."""
        turbine = plant.model.settings
        assert isinstance(turbine, Wind)
        is_high = turbine.hub_m >= LOW_MAST_M
        if not is_high:
            notes.limit(
                "low-hub-no-night-wind",
                f"A hub at {turbine.hub_m:g} m is below the night wind, which starts at about "
                f"{LOW_MAST_M} m, so its modelled wind blows alike by day and by night.",
            )
        shape = modelled_wind(
            point_of(place), turbine.weibull_k, settings.seed, YEARS, daily_cycle=is_high
        )
        source = Origin(f"modelled (seed {settings.seed})", "start", turbine.hub_m, 0, None, True)
        return [Contribution(WIND, shape * plant.resource, source)]

    def output(
        self, plant: SitedPlant, place: xr.Dataset, settings: Firm, notes: Notes
    ) -> HourlyOutput:
        """Return net output over capacity in each hour, through the turbine's power curve."""
        model, source, speed = plant.model, origin(place, WIND), local_hours(place, WIND)
        assert isinstance(model, WindYield) and source is not None
        if model.settings.model == "linear":
            notes.warn(
                "linear-model-has-no-hours",
                "The linear wind model has no hours, so a generic turbine's curve gives them.",
                Mend("wind.model", ("power_curve",)),
            )
        if not source.is_modelled:
            speed = with_the_hubs_day(place, model.settings.hub_m, settings, notes)
        # A map made from hours took its capacity factor from them, not from a Weibull spread.
        from_hours = model.resource.is_hourly and model.settings.model == "power_curve"
        keeps_factor = source.is_modelled or from_hours
        return _scaled(model, speed, plant.capacity_factor, point_of(place), keeps_factor)


def _scaled(
    model: WindYield, speed_m_s: Array, capacity_factor: float, point: Point, keeps_factor: bool
) -> HourlyOutput:
    """Scale the speeds to the plant's capacity factor, or else to its mean speed at the hub."""
    lon, lat = np.asarray(point, float)[:, None]
    thin_air, shape = model.thin_air(lon, lat), speed_m_s / speed_m_s.mean()

    def output(hub_m_s: Array) -> Array:
        return physics.instant_capacity_factor(model.curve, hub_m_s, thin_air) * model.kept

    if keeps_factor:
        quantiles = np.sort(shape)[
            ((np.arange(_QUANTILES) + 0.5) * len(shape) // _QUANTILES).astype(int)
        ]
        low, high = 0.0, _BEST_MEAN_M_S
        for _ in range(_HALVINGS):
            mean = (low + high) / 2
            is_low = output(quantiles * mean).mean() < capacity_factor
            low, high = (mean, high) if is_low else (low, mean)
    else:
        yearly = model.output(_MEANS_M_S, *(np.repeat(at, len(_MEANS_M_S)) for at in (lon, lat)))
        rising = slice(int(np.argmax(yearly)) + 1)
        on_map = np.interp(capacity_factor, yearly[rising], _MEANS_M_S[rising])
        mean = float(np.mean(on_map * model.adjustment(lon, lat)))
    return HourlyOutput(output(shape * mean), float(mean / speed_m_s.mean()))
