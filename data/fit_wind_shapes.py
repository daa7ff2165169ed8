"""Fit the usual wind by month and hour, in four bands of latitude.

python -m data.fit_wind_shapes

The south takes NASA POWER's months and has no daily cycle. In each northern band four figures are
fitted: the level of each season, and the strength of IRENA's daily cycle. They are fitted so that
the output of `screen`'s default plants has IRENA's seasons and its night over day.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import harmattan
from benchmarks import weather_statistics as statistics
from harmattan.core.arrays import DAYS_IN_MONTH, MONTHS
from harmattan.nigeria.wind_shapes import HOUR_COLUMNS, WIND_SHAPES_FILE, WindShapes
from harmattan.technology.wind.settings import Wind
from harmattan.technology.wind.weather_model import wind_about

HERE = Path(__file__).parent
# Where each band holds in full. The daily cycle so fades out between 9 and 8°N.
BANDS = {"4-7N": (4, 6.5), "7-9N": (7.5, 8), "9-11N": (9, 10.5), "north of 11N": (11.5, 14)}
NIGHT_OVER_DAY = {"9-11N": 1.67, "north of 11N": 1.86}
NORTHERN_SWING = 0.4  # POWER's months swing two to three times as far as other sources' there
SEEDS = (100, 101)  # not the seeds that the tests use
MONTHLY = pd.read_csv(HERE / "wind-by-month.csv", comment="#", index_col="zones")
IRENA = pd.read_csv(HERE / "wind-by-season-and-hour.csv", comment="#")


def irena(band, what):
    """Shaped (3 seasons, 12 steps of two hours)."""
    return IRENA[(IRENA["zones"] == band) & (IRENA["what"] == what)].iloc[:, 3:].to_numpy()


def northern_shape(band, levels, strength):
    months = MONTHLY.loc[band].to_numpy().reshape(3, 4)
    months = levels[:, None] + NORTHERN_SWING * (months - months.mean(axis=1, keepdims=True))
    # The middle of each hour of UTC, and of each of IRENA's steps, on UTC+1.
    hours, steps = np.arange(24) + 1.5, np.arange(1, 24, 2)
    speeds = irena(band, "speed over yearly mean")
    cycle = np.array([np.interp(hours, steps, day / day.mean(), period=24) for day in speeds])
    return (months[..., None] * (1 + strength * (cycle[:, None] - 1))).reshape(12, 24)


def shapes_of(figures):
    """The shapes for these figures: in each northern band, two seasons' levels and a strength."""
    speeds = {band: MONTHLY.loc[band].to_numpy()[:, None] * np.ones(24) for band in BANDS}
    for band, (first, second, strength) in zip(NIGHT_OVER_DAY, figures.reshape(2, 3), strict=True):
        speeds[band] = northern_shape(band, np.array([first, second, 3 - first - second]), strength)
    means = [np.average(one.mean(axis=1), weights=DAYS_IN_MONTH) for one in speeds.values()]
    scaled = np.array(list(speeds.values())) / np.array(means)[:, None, None]
    return WindShapes(np.array(list(BANDS.values())), scaled)


def misfit(figures, speeds_m_s):
    shapes, plants, errors = shapes_of(figures), statistics.capitals().loc[speeds_m_s.index], []
    for seed in SEEDS:
        wind = {
            state: wind_about(shapes.at(lat), (lon, lat), Wind().weibull_k, seed, years=3)
            for state, lon, lat in plants.itertuples()
        }
        output = statistics.output_by_band(pd.DataFrame(wind, statistics.HOURS), speeds_m_s)
        for band, night_over_day in NIGHT_OVER_DAY.items():
            wanted = irena(band, "gross capacity factor").mean(axis=1)
            errors += [*statistics.seasons(output)[band] - wanted / wanted.mean()]
            errors += [statistics.night_over_day(output)[band] / night_over_day - 1]
    return errors


def main():
    speeds_m_s = statistics.northern_speeds_m_s(harmattan.screen().results)
    fit = least_squares(misfit, np.ones(6), diff_step=0.01, xtol=1e-3, args=(speeds_m_s,))
    print("Levels and strengths:", fit.x.round(3), "Largest error:", np.abs(fit.fun).max().round(4))
    rows = [(*BANDS[band], month) for band in BANDS for month in MONTHS]
    index = pd.MultiIndex.from_tuples(rows, names=["from_lat", "to_lat", "month"])
    table = pd.DataFrame(shapes_of(fit.x).speeds.reshape(-1, 24), index, HOUR_COLUMNS)
    credit = (
        "# Modelled wind speed at hub height over its yearly mean, by month and hour of UTC.\n"
        "# Fitted to NASA POWER and to IRENA's Nigerian wind zones (Sterl et al. 2022; reported).\n"
    )
    WIND_SHAPES_FILE.write_text(credit + table.round(3).to_csv(lineterminator="\n"), "utf-8")


if __name__ == "__main__":
    main()
