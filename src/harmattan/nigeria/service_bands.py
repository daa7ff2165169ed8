"""The service bands of Nigeria's tariffs, which go by the hours of supply a day."""

# The least hours of each band, from the best band down.
SERVICE_BANDS = {"A": 20, "B": 16, "C": 12, "D": 8, "E": 4}
