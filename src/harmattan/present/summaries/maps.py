"""What a village or pump map prints: its places, best first."""

from harmattan.present.documents.document import Table, number, share
from harmattan.present.map_outputs import METRICS, map_headline
from harmattan.present.summaries import MOST_ROWS, Summary
from harmattan.studies.local.mapping import MapRun


def map_summary(run: MapRun) -> Summary:
    """The headline and a ranking at the middle rate: of the sites if any, else of the regions."""
    results, name, noun = run.results, "region", run.noun
    if run.site_results is not None:
        results, name, noun = run.site_results, "site", "sites"
    rate, metrics = run.settings.finance.middle_rate, METRICS[run.tool][:3]
    best = results[results["discount_rate"] == rate].sort_values("rank").head(MOST_ROWS)
    lines = [
        [number(row["rank"]), row[name], *(_figure(row[m[0]], m[3]) for m in metrics)]
        for row in best.to_dict("records")
    ]
    header = ["#", name.capitalize(), *(f"{m[1]}\n{m[2]}" for m in metrics)]
    return [map_headline(run, results, rate, noun), "", Table(header, lines, (1,))]


def _figure(value: float, style: str) -> str:
    return share(value) if style == "percent" else number(value, int(style == "amount"))
