"""The size of the screening page, and how quickly it follows a slider."""

from pathlib import Path

from benchmarks import synthetic
from benchmarks.measure import Scoreboard, opened_page, process

# From the input event until the frame that shows it has been painted.
_STEP = """async (value) => {
    const slider = document.getElementById("rate"), start = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""


def page(board: Scoreboard, out: Path) -> None:
    def weigh(name: str, target_mb: float, *flags: object) -> None:
        process("screen", *flags, "--out", out, repeats=1)
        board.add(name, (out / "index.html").stat().st_size / 1e6, "MB", target_mb)

    def step(view: str, fragment: str = "") -> None:
        with opened_page(out / "index.html", fragment) as tab:
            times = sorted(tab.evaluate(_STEP, 6 + n / 2) for n in range(21))
        board.add(f"A slider step on it, {view}", times[10], "ms", 100)

    weigh("The default page", 1)
    step("land layer")
    step("land layer, with a point and a state open", "at=7.1,9.1&place=6")

    districts = ["--regions", synthetic.districts()]
    districts += ["--wind", synthetic.grid("wind"), "--solar", synthetic.grid("solar")]
    weigh(
        "Page of 774 districts at 250 m with a network",
        4,
        *districts,
        "--grid",
        synthetic.network(),
    )
    step("land layer")
    weigh("The same without one", 4, *districts)
    step("land layer")
    step("viable land", "metric=viable_area_share")
    step("compare view", "tab=compare")
