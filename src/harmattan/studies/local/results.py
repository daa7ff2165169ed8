"""What the results of the village, pump and appraisal studies share."""

from typing import NotRequired, TypedDict


class Discounted(TypedDict):
    """A study's results, keyed as in `--json`. The API adds the run's notices to them."""

    discount_rate: float
    warnings: NotRequired[list[str]]
    inferred: NotRequired[list[str]]


def notice_texts(found: Discounted) -> list[str]:
    """Return the warnings and then the inferences."""
    return [*found.get("warnings", ()), *found.get("inferred", ())]
