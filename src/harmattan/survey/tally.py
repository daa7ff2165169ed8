"""The summary of one job's cells, and how the summaries of several chunks are added."""

from collections.abc import Sequence
from dataclasses import dataclass

from harmattan.survey.areas import AreaSums
from harmattan.survey.contenders import merged_contenders
from harmattan.survey.histogram import Bins
from harmattan.survey.jobs import SurveyJob, SurveyPlan
from harmattan.survey.peaks import Peaks
from harmattan.survey.preview import PreviewPiece


@dataclass(frozen=True)
class Tally:
    """All that is kept of one job's cells, in one chunk or in several."""

    areas: AreaSums
    bins: Bins  # all the eligible land, in order of merit
    peaks: Peaks
    preview: list[PreviewPiece]
    contenders: Bins | None = None  # only with a network


def add_tallies(plan: SurveyPlan, *chunks: list[Tally] | None) -> list[Tally] | None:
    """Return one tally for each job, from several chunks' tallies. None if no chunk has any."""
    present = [chunk for chunk in chunks if chunk]
    if len(present) <= 1:
        return present[0] if present else None
    return [
        add_job_tallies(plan, job, parts) for job, *parts in zip(plan.jobs, *present, strict=True)
    ]


def add_job_tallies(plan: SurveyPlan, job: SurveyJob, parts: Sequence[Tally]) -> Tally:
    """Return the sum of one job's tallies, less the peaks and contenders that are now beaten."""
    peaks, contenders = Peaks.joined([part.peaks for part in parts]), None
    if job.goal:
        peaks = peaks.top(job.goal.locations, plan.location_tile)
        if found := [part.contenders for part in parts if part.contenders]:
            contenders = merged_contenders(found, job.goal)
    return Tally(
        AreaSums.added([part.areas for part in parts]),
        Bins.merged([part.bins for part in parts]),
        peaks,
        [piece for part in parts for piece in part.preview],
        contenders,
    )
