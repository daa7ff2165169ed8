"""The sun's path, and the light that reaches an array, by pvlib.

pvlib takes about a second to import, so it is imported where it is called: a screening of fixed
panels never needs it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harmattan.core.arrays import Array, Values

_GROUND_ALBEDO = 0.2
_LOWEST_BEAM_DEG = 86.3  # of zenith; nearer the horizon, small errors in GHI become a huge beam


@dataclass(frozen=True)
class Sun:
    """The sun at a latitude, on days of the year at hours of solar time (arrays broadcast)."""

    latitude: float
    day: Array
    solar_hour: Array

    @cached_property
    def _angles(self) -> tuple[float, Array, Array]:
        """Latitude, hour angle and declination, in radians."""
        import pvlib

        # At noon exactly, pvlib would put the sun in the south even when it is in the north.
        hour_angle = np.radians(15 * (self.solar_hour - 12)) + 1e-9
        declination = pvlib.solarposition.declination_spencer71(self.day)
        return np.radians(self.latitude), hour_angle, declination

    @cached_property
    def zenith_deg(self) -> Array:
        """The sun's angle from the vertical, with Spencer's (1971) declination."""
        import pvlib

        return np.asarray(np.degrees(pvlib.solarposition.solar_zenith_analytical(*self._angles)))

    @cached_property
    def azimuth_deg(self) -> Array:
        """The sun's bearing, clockwise from north."""
        import pvlib

        zenith = np.radians(self.zenith_deg)
        return np.asarray(
            np.degrees(pvlib.solarposition.solar_azimuth_analytical(*self._angles, zenith))
        )

    @cached_property
    def normal_w_m2(self) -> Array:
        """The irradiance above the atmosphere, on a plane that faces the sun."""
        import pvlib

        return np.asarray(pvlib.irradiance.get_extra_radiation(self.day))

    @cached_property
    def horizontal_w_m2(self) -> Array:
        """The irradiance above the atmosphere, on a level plane."""
        return np.asarray(self.normal_w_m2 * np.maximum(np.cos(np.radians(self.zenith_deg)), 0))

    def hourly_shares(self) -> Array:
        """Return each step's share of its day's irradiation (Collares-Pereira and Rabl 1979).

        The hours of one day lie on the last axis.
        """
        latitude, hour_angle, declination = self._angles
        sunset = np.arccos(np.clip(-np.tan(latitude) * np.tan(declination), -1, 1))
        swing = np.sin(sunset - np.pi / 3)
        midday = 0.409 + 0.5016 * swing + (0.6609 - 0.4767 * swing) * np.cos(hour_angle)
        weights = np.maximum(midday, 0) * self.horizontal_w_m2
        return np.asarray(weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-12))

    def on_fixed(self, ghi_w_m2: Array, tilt_deg: float) -> Array:
        """Return W/m² on a plane tilted towards the equator, by Erbs's and Hay-Davies's models."""
        return self._on_plane(ghi_w_m2, tilt_deg, 180 if self.latitude >= 0 else 0, _GROUND_ALBEDO)

    def on_tracker(self, ghi_w_m2: Array, ground_cover: float, limit_deg: float) -> Array:
        """Return W/m² on trackers with level north-south axes, which backtrack to avoid shade."""
        import pvlib

        rows = pvlib.tracking.singleaxis(
            self.zenith_deg.ravel(),
            self.azimuth_deg.ravel(),
            max_angle=limit_deg,
            backtrack=True,
            gcr=ground_cover,
        )
        tilt, azimuth = (  # undefined at night, when the rows lie flat
            np.nan_to_num(rows[name]).reshape(self.zenith_deg.shape)
            for name in ("surface_tilt", "surface_azimuth")
        )
        # Ground in the rows' shade reflects next to nothing.
        return self._on_plane(ghi_w_m2, tilt, azimuth, _GROUND_ALBEDO * (1 - ground_cover))

    def _on_plane(
        self, ghi_w_m2: Array, tilt_deg: Values, azimuth_deg: Values, albedo: float
    ) -> Array:
        """W/m² on a plane. GHI is split by Erbs's model (1982), and transposed by Hay-Davies's."""
        import pvlib

        parts = pvlib.irradiance.erbs(
            ghi_w_m2, self.zenith_deg, self.day, max_zenith=_LOWEST_BEAM_DEG
        )
        light = pvlib.irradiance.get_total_irradiance(
            tilt_deg,
            azimuth_deg,
            self.zenith_deg,
            self.azimuth_deg,
            parts["dni"],
            ghi_w_m2,
            parts["dhi"],
            self.normal_w_m2,
            albedo=albedo,
            model="haydavies",
        )
        return np.asarray(light["poa_global"])
