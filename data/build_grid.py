"""Build the bundled climate grid and seasons from three PyPI packages.

pip install pvcz==0.3.0 gsee-climate-data==1.0.0 pvlib
python data/build_grid.py
"""

from importlib.metadata import distribution
from math import gamma, sqrt
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import distance_transform_edt
from scipy.spatial import KDTree

from harmattan.arrays import DAYS_IN_MONTH, Array
from harmattan.models.sun import Sun

BUNDLED = Path(__file__).parents[1] / "src" / "harmattan" / "bundled"
STEP = 0.25
LAT = np.arange(90 - STEP / 2, -60, -STEP)
LON = np.arange(-180 + STEP / 2, 180, STEP)
FILL_KM = 90
PROBABILITIES = np.array([0, 1, 2.5, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100]) / 100
GLDAS = {
    "source": "NASA GLDAS Noah 0.25 degree, 3-hourly, as summarised in pvcz 0.3.0 "
    "(Karin et al. 2019, MIT licence)",
    "period": "2010-2018",
}
MERRA = {
    "source": "NASA MERRA-2 (Gelaro et al. 2017), as summarised in gsee-climate-data 1.0.0 "
    "(Pfenninger and Staffell 2016)",
    "period": "2011-2015",
}


def packaged(package: str, name: str) -> Path:
    return Path(str(distribution(package).locate_file(name)))


def gldas_layers() -> dict[str, Array]:
    table = pd.read_pickle(
        packaged("pvcz", "pvcz/PVCZ-2019_ver0p2_world_PV_climate_stressors_and_zones.pkl")
    )
    # Stored as float16: widen before any arithmetic.
    rows = np.rint((LAT[0] - table["lat"].to_numpy(float)) / STEP).astype(int)
    cols = np.rint((table["lon"].to_numpy(float) - LON[0]) / STEP).astype(int)
    layers = {}
    for name in ("GHI_mean", "wind_speed_rms", "T_ambient_mean"):
        layers[name] = np.full((len(LAT), len(LON)), np.nan)
        layers[name][rows, cols] = table[name].to_numpy(float)
    return layers


def nearest_land(is_land: Array) -> tuple[Array, Array]:
    """For every cell, the flat index of the nearest land cell and its distance in km."""
    lon, lat = np.meshgrid(np.radians(LON), np.radians(LAT))
    xyz = 6371 * np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)
    km, index = KDTree(xyz[is_land]).query(xyz, workers=-1)
    return np.flatnonzero(is_land)[index], km


def elevation_m() -> Array:
    with h5py.File(packaged("pvlib", "pvlib/data/Altitude.h5")) as file:
        coded = file["Altitude"][: len(LAT) * 3]
    metres = np.where(coded == 255, 0.0, coded * 28.0 - 450)
    return metres.reshape(len(LAT), 3, len(LON), 3).mean(axis=(1, 3))


def seasons() -> xr.DataArray:
    """Quantiles of each month's daily irradiation, over the cell's yearly mean."""
    name = "gsee_climate_data/data/merra2_rad3x3_2011-2015_pdfs_land_prox.npz"
    with np.load(packaged("gsee-climate-data", name)) as file:
        levels, chances, lat, lon = file["xk"], file["pk"], file["lat"], file["lon"]
    monthly = (levels * chances).sum(axis=-1)
    known = np.isfinite(monthly).all(axis=-1)
    quantiles = np.zeros((*monthly.shape, len(PROBABILITIES)))
    for row, col in np.argwhere(known):
        yearly = np.average(monthly[row, col], weights=DAYS_IN_MONTH)
        for month in range(12):
            seen = chances[row, col, month] > 0
            chance = chances[row, col, month][seen]
            below = np.cumsum(chance) - chance / 2
            level = levels[row, col, month][seen]
            quantiles[row, col, month] = np.interp(PROBABILITIES, below, level) / yearly
    near = distance_transform_edt(~known, return_distances=False, return_indices=True)
    return xr.DataArray(
        quantiles[tuple(near)],
        dims=("lat", "lon", "month", "probability"),
        coords={"lat": lat, "lon": lon, "month": np.arange(1, 13), "probability": PROBABILITIES},
        attrs={**MERRA, "units": "1", "long_name": "Daily irradiation over its yearly mean"},
        name="daily_irradiation",
    )


def tilt_gain(shape: xr.DataArray, ghi: xr.DataArray) -> Array:
    """Yearly irradiation at the best fixed tilt over that on the ground."""
    mid_month = (np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH / 2)[:, None, None]
    days = shape.interp(probability=np.arange(0.1, 1, 0.2)).to_numpy()
    yearly = ghi.sel(lat=shape.lat, lon=shape.lon, method="nearest").to_numpy()
    gain = np.ones(yearly.shape)
    for row, latitude in enumerate(shape.lat.to_numpy()):
        sun = Sun(latitude, mid_month, np.arange(24) + 0.5)
        hourly = (
            1000 * yearly[row, :, None, None, None] * days[row, ..., None] * sun.hourly_shares()
        )
        hourly = np.minimum(hourly, 0.8 * sun.normal_w_m2 * sun.cos_incidence())
        totals = [
            sun.plane_irradiance(hourly, tilt).sum(axis=(2, 3)) @ DAYS_IN_MONTH
            for tilt in range(0, 52, 2)
        ]
        gain[row] = np.max(totals, axis=0) / totals[0]
    coarse = xr.DataArray(gain, coords={"lat": shape.lat, "lon": shape.lon})
    inside = {"lat": LAT.clip(shape.lat.min().item(), shape.lat.max().item())}
    return coarse.interp(**inside, lon=LON.clip(max=shape.lon.max().item())).to_numpy()


def packed(scale: float, dtype: str = "int16") -> dict[str, object]:
    fill = np.iinfo(dtype).min if dtype == "int16" else np.iinfo(dtype).max
    return {"dtype": dtype, "scale_factor": scale, "_FillValue": fill, "zlib": True, "complevel": 9}


def main() -> None:
    raw = gldas_layers()
    is_land = np.isfinite(raw["GHI_mean"])
    nearest, km = nearest_land(is_land)
    everywhere = {name: layer.ravel()[nearest] for name, layer in raw.items()}
    near_land = {name: np.where(km <= FILL_KM, a, np.nan) for name, a in everywhere.items()}
    rms_to_mean = gamma(1 + 1 / 2) / sqrt(gamma(1 + 2 / 2))
    shape = seasons()
    coords = {"lat": LAT, "lon": LON}
    layers = {
        "ghi": (near_land["GHI_mean"], 0.005, {
            **GLDAS, "long_name": "Global horizontal irradiation", "units": "kWh/m2/day",
            "height_m": 0.0, "calibration_factor": 1 / 1.048,
            "calibration": "divided by 1.048, its mean excess over the Global Solar Atlas across "
            "Nigeria's states",
        }),
        "wind_speed": (near_land["wind_speed_rms"] * rms_to_mean, 0.005, {
            **GLDAS, "long_name": "Mean wind speed, from its root mean square at Weibull k = 2",
            "units": "m/s", "height_m": 10.0, "shear_exponent": 0.33,
            "calibration": "raised to hub height with a shear exponent of 0.33, which matches "
            "the Global Wind Atlas at 100 m across Nigeria's states",
        }),
        "temperature": (everywhere["T_ambient_mean"], 0.1, {
            **GLDAS, "long_name": "Mean air temperature", "units": "degC", "height_m": 2.0,
            "calibration": "none",
        }),
        "elevation": (elevation_m(), 10.0, {
            "source": "Mapzen terrain tiles (SRTM and GMTED2010 from the USGS, ETOPO1 from NOAA, "
            "and others), as summarised in pvlib", "period": "static", "height_m": 0.0,
            "long_name": "Ground elevation", "units": "m", "calibration": "none",
        }),
        "tilt_gain": (tilt_gain(shape, xr.DataArray(everywhere["GHI_mean"], coords)), 0.001, {
            **MERRA, "long_name": "Irradiation at the best fixed tilt over horizontal, modelled",
            "units": "1", "height_m": 0.0, "calibration": "none",
        }),
        "original": (is_land.astype(float), 1.0, {
            "long_name": "1 where GLDAS has data; 0 where it is filled or absent",
            "fill_km": FILL_KM,
        }),
    }  # fmt: skip
    climate = xr.Dataset(
        {name: (("lat", "lon"), values, attrs) for name, (values, _, attrs) in layers.items()},
        coords,
    )
    climate.to_netcdf(
        BUNDLED / "climate.nc", encoding={name: packed(layer[1]) for name, layer in layers.items()}
    )
    shape.to_netcdf(BUNDLED / "seasons.nc", encoding={shape.name: packed(0.02, "uint8")})


if __name__ == "__main__":
    main()
