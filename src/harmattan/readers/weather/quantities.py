"""What weather files and station records hold, under the names that their makers use."""

from harmattan.readers.tables import units
from harmattan.readers.tables.columns import Quantity
from harmattan.readers.tables.units import Unit, per, rebased

_STATISTICS = {
    r"max|maximum|min|minimum|range|peak|hi|high|low": "extremes",
    r"std|stdev|stddev|sd|dev|deviation|sigma|var": "a spread",
    r"source|flags?|qc|quality|uncert|uncertainty|count|type|code": "quality marks",
}
_CLEAR = {r"clear\w*|clrsky|cs|csky": "clear-sky irradiance"}
_NOT_GLOBAL = {
    **_STATISTICS,
    **_CLEAR,
    r"output|[ad]c": "a plant's output",
    r"direct|dn[ir]|bni|bhi|beam|normal|gb": "direct irradiance",
    r"diffuse|dh[ir]|dif|diff|gd": "diffuse irradiance",
    r"g[ti][ir]|poa|tilt\w*|(?<!horizontal )plane|inclin\w*|g i|slope\w*|facing|vertical|array"
    r"|track\w*|(south|north|east|west)|\d+ ?deg\w*": "irradiance on a tilted plane",
    r"toa|etrn?|extra\w*|terrestrial|top|swtdn": "irradiance above the atmosphere",
    r"net|reflected|up\w*|longwave|long wave|infrared|thermal|uv\w*|par": "other radiation",
}
_ENERGY = units.IRRADIATION + rebased(units.ENERGY, "Wh")
_SUNSHINE = (
    *units.IRRADIANCE,
    Unit("W/m²", r"w(?:atts?)?(?: per)? ?(?:ma? ?2?|mq|met(?:er|re) squared)", 1.0, "power"),
    *_ENERGY,
    *per(_ENERGY, units.PERIODS[::4], "power"),  # a day, or an hour
)


def _irradiance(
    names: tuple[str, ...], others: dict[str, str], loose: tuple[str, ...] = ()
) -> Quantity:
    return Quantity(names, _SUNSHINE, "W/m²", loose=loose, others=others, low=-98, high=1600)


GHI = _irradiance(
    (
        r"ghi( all ?sky)?|allsky sfc sw dwn|g h|gh|glob ?hor|swgdn|ssrd|rsds|swdown|ghi pyr",
        r"global ?horiz(ontal)?( (solar )?(irradiance|irradiation|radiation))?( ghi)?",
        r"(short ?wave|global|global solar|solar|surface) ?(radiation|irradiance|irradiation|rad)",
        r"(irradiance|radiation) surface|surface solar radiation downwards|srad",
        r"irradiance|irradiation|insolation|radiation|horizontal|global|slr ?k?w",
        r"slr ?[km]j|solar",
    ),
    _NOT_GLOBAL,
    (r"ghi|global horizontal", r"shortwave radiation|solar radiation|irradiance|pyranometer"),
)
# On the plane that the file states, so GHI only when that is flat.
ON_A_PLANE = {
    "plane": _irradiance((r"g i",), _CLEAR),
    "plane_beam": _irradiance((r"gb i|irradiance direct",), _CLEAR),
    "plane_diffuse": _irradiance((r"gd i|irradiance diffuse",), _CLEAR),
}
ON_THE_GROUND = {
    "beam": _irradiance((r"bhi|direct radiation|(beam|direct) horizontal( irradiance)?",), _CLEAR),
    "diffuse": _irradiance(
        (r"dhi|diffuse (radiation|irradiance)|diffuse horizontal( irradiance)?( dhi)?|gd h",),
        _CLEAR,
    ),
    # PVWatts calls its direct normal irradiance "Beam Irradiance".
    "normal": _irradiance(
        (r"dni|bni|gb n|(direct|beam) normal( irradiance)?( dni)?|beam irradiance",), _CLEAR
    ),
}
TEMPERATURE = Quantity(
    (
        r"tamb|t2m|air ?tc|tair|t air|tdry|temp air"
        r"|(air|ambient) ?temp(erature)?|dry ?bulb( temperature)?",
        r"temp(erature)?",
    ),
    units.TEMPERATURE,
    loose=(r"tamb|t2m|air temp(erature)?|dry bulb", r"temp(erature)?"),
    others={
        **_STATISTICS,
        r"dew\w*|wet|apparent|feels|soil|ground|sea|water|sky|module|mod|panel|cell|pv|logger"
        r"|battery|internal|indoor|inside|surface|skin": "another temperature",
    },
    remarks=True,
    low=-60,
    high=60,
)
WIND = Quantity(
    (r"ws(\d+m?)?|wspd|wind ?(speed|spd|velocity)|ff|sknt", r"wind|speed"),
    units.SPEED,
    loose=(r"wind ?speed|ws", r"wind|speed|anem(ometer)?"),
    others={**_STATISTICS, r"gusts?": "gusts", r"dir|direction|deg|degrees": "a direction",
            r"[uv]|component|chill|run|power": "something other than speed"},
    low=0,
    high=75,
)  # fmt: skip
PRESSURE = Quantity(
    (r"bp|ps|sp|pres|qfe|(air|station|surface|atmospheric|barometric) pressure", r"pressure"),
    units.PRESSURE,
    loose=(r"bp|pressure",),
    others={**_STATISTICS, r"msl|sea|qnh|vapou?r|deficit": "another pressure"},
    remarks=True,
    low=50,
    high=110,
)
HUMIDITY = Quantity(
    (r"rh(2m)?|rhum|rel(ative)? ?hum(idity)?", r"humidity"),
    (*units.PERCENT, Unit("fraction", r"fraction|0 1", 100.0)),
    loose=(r"rh|humidity",),
    others={**_STATISTICS, r"specific|absolute": "another humidity"},
    remarks=True,
    low=0,
    high=105,
)
STATION = {
    "ghi": GHI,
    "temperature": TEMPERATURE,
    "wind": WIND,
    "pressure": PRESSURE,
    "humidity": HUMIDITY,
}
