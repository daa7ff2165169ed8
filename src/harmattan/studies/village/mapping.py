"""A typical village in every region, or at every site, at each discount rate."""

from itertools import product

import pandas as pd

from harmattan.core.engine import Engine
from harmattan.studies.local.mapping import MapRun
from harmattan.studies.village import typical
from harmattan.studies.village.business_map import map_business
from harmattan.studies.village.load import hourly_load_and_peak_kw
from harmattan.studies.village.map_area import VillageArea
from harmattan.studies.village.settings import Village

# Sites this close in place and sunshine share one modelled year and one search.
_SHARED_STEPS = {"lon": 1.0, "lat": 1.0, "ghi": 0.05}


def map_villages(settings: Village, engine: Engine) -> MapRun:
    """Return the designs, or with `[business]` the business case, in each region and site."""
    if settings.business:
        return map_business(settings, engine)
    area = VillageArea(settings, engine)
    region_points, rates = area.region_points(), settings.finance.rates
    usual_clock_h = float(region_points["clock_h"].mode()[0])
    load_kw, peaks_kw = hourly_load_and_peak_kw(settings.load, usual_clock_h, area.log)

    def table(where: pd.DataFrame, points: pd.DataFrame, label: str) -> pd.DataFrame:
        prices = area.fuel_prices(where, "diesel", settings.diesel.fuel_ngn_per_l)
        groups = points.groupby(["lon", "lat", "clock_h", "ghi"]).indices
        rows: list[list[dict[str, float]]] = [[{}] * len(where) for _ in rates]
        for done, ((x, y, clock, sun), members) in enumerate(groups.items(), 1):
            asked = list(product(rates, set(prices[members])))
            found = typical.rows_at(settings, load_kw, peaks_kw, (x, y), clock, sun, asked)
            for (rate, price), row in zip(asked, found, strict=True):
                for member in members[prices[members] == price]:
                    rows[rates.index(rate)][member] = row
            if engine.progress:
                engine.progress(label, done, len(groups))
        shared = {
            "daily_kwh": load_kw.sum() / 365,
            "ghi_kwh_m2_day": points["ghi"],
            "fuel_ngn_per_l": prices,
        }
        by_rate = [
            shared | dict(pd.DataFrame(found, columns=typical.COLUMNS, dtype=float))
            for found in rows
        ]
        return area.table(where, by_rate, "saving_ngn_per_kwh")

    results = table(area.places, region_points, "Designing for regions")
    marks, site_results = area.grid_marks(), None
    if area.site_places is not None:
        points = area.site_points()
        for name, step in _SHARED_STEPS.items():
            points[name] = ((points[name] / step).round() * step).round(6)
        site_results = table(area.site_places, points, "Designing for sites").assign(**marks)
    return area.run("village", results, site_results)
