"""The page of `plan`."""

from html import escape

from harmattan.present.wording import plan as wording
from harmattan.studies.plan.results import PlanRun


def plan_page(run: PlanRun) -> str:
    """Return the page as HTML."""
    heading = f"<h1>{escape(wording.title(run))}</h1><p>{escape(wording.headline(run))}</p>"
    return f'<!doctype html><meta charset="utf-8">{heading}{run.results.to_html(index=False)}'
