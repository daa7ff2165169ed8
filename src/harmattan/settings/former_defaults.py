"""Defaults of release 0.2 that have since changed. Its scenario files and runs still hold them."""

_OF_0_2: dict[str, float] = {
    "solar.capex_usd_per_kw": 1093,
    "solar.fixed_om_usd_per_kw_year": 16,
    "solar.degradation_pct": 0,
    "wind.capex_usd_per_kw": 1400,
    "wind.fixed_om_usd_per_kw_year": 0,
    "wind.fixed_om_pct_of_capex": 2.45,
    "wind.om_usd_per_kwh": 0.0025,
    "wind.degradation_pct": 0,
    "wind.realistic_towers": False,
    "battery.capex_usd_per_kwh": 192,
    "battery.om_pct_of_capex": 2,
    "firm.load.utc_offset_h": 1,
}


def was_default(key: str, value: object) -> bool:
    """Return whether a value is the key's default of 0.2, and so probably not the user's choice."""
    return key in _OF_0_2 and _OF_0_2[key] == value
