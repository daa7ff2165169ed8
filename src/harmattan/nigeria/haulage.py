"""How far imported equipment goes by road."""

import numpy as np

from harmattan.core.arrays import Array
from harmattan.core.earth import cartesian_km

PORT = "Lagos"
_PORT_LON_LAT = np.array([3.36]), np.array([6.44])
# Ejieji and Olayaki-Luqman's distances, less their 200 km for delivery, are about 1.3 times the
# straight line.
_ROAD_FACTOR, _DELIVERY_KM = 1.3, 200


def haulage_km(lon: Array, lat: Array) -> Array:
    """Return the estimated km by road from the port of Lagos to each point, with delivery."""
    offset = np.array(cartesian_km(lon, lat)) - np.array(cartesian_km(*_PORT_LON_LAT))
    return np.asarray(np.linalg.norm(offset, axis=0) * _ROAD_FACTOR + _DELIVERY_KM)
