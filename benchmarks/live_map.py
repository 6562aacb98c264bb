"""How soon the workbench's map follows a change, for 20 synthetic diaries at 20 sites.

Run: python benchmarks/live_map.py

The clock runs in Chromium, from the key or click until the new map has been painted. The CPU times
are the server's and those of the page's main thread, and hold on a busy machine too.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from felt_inverse.geo import distance_km
from felt_inverse.project.starting import init_project
from felt_inverse.records.places.towns import principal_towns

sys.path.append(str(Path(__file__).parents[1] / "tools"))
from workbench import opened, settle

SITES, DAYS, CHANGES = 20, 29, 20
TIMED = """async (selector) => {
  const [start, old] = [performance.now(), $("#page").dataset.revision];
  $(selector).click();
  const isPainted = () => $(".drawn").dataset.revision !== old && $(".drawn .scale").textContent;
  while (!isPainted()) await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def synthetic_project(folder, rng):
    """A month's diary from each of the towns nearest a made-up source."""
    towns = principal_towns()
    towns["km"] = distance_km(34.9, 136.1, towns["latitude"], towns["longitude"])
    project = init_project(folder, main_shock="天保11年3月1日辰刻", window_days=DAYS)
    for town in towns.nsmallest(SITES, "km").itertuples():
        lines = ["三月1日 晴 辰刻大地震"]
        for day in range(2, DAYS + 1):
            shocks = rng.poisson(60 / day / (1 + (town.km / 25) ** 2))
            lines += [f"{day}日 晴 御用番出勤、客来", *[f"一地震{shocks}度"] * bool(shocks)]
        (folder / f"{town.site}.txt").write_text("\n".join(lines), encoding="utf-8")
        project.add_diary(f"{town.site}.txt", site=town.site, start="天保11年3月1日")
    reading = project.read()
    print(f"{len(reading.counts)} sites, {len(reading.passages)} passages")


def measure(page, what, selectors):
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def cpu():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return time.process_time(), next(m["value"] for m in metrics if m["name"] == "TaskDuration")

    rows = []
    for selector in selectors:
        settle(page)
        before = cpu()
        clock = page.evaluate(TIMED, selector)
        server, browser = np.subtract(cpu(), before)
        rows.append((clock, server, browser, server + browser))
    names = ("clock", "server's CPU", "page's CPU", "both")
    for name, column in zip(names, np.transpose(rows), strict=True):
        print(f"{what:14} {name:13} median {np.median(column):.2f} s, longest {column.max():.2f} s")


def main():
    with tempfile.TemporaryDirectory() as name:
        synthetic_project(Path(name), np.random.default_rng(0))
        with opened(Path(name)) as page:
            settle(page)
            page.click("#to-review")
            measure(page, "reject", ["#reject"] * CHANGES)
            page.click("#to-map")
            measure(page, "switch a site", [f"#switch-{1 + n // 2}" for n in range(CHANGES)])


if __name__ == "__main__":
    main()
