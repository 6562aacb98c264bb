"""Run the four demos as a user would, and print the table of docs/demos.md.

python benchmarks/demos.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time

NAMES = ("iga-ueno", "zenkoji", "ansei-edo", "ansei-nankai")


def main() -> None:
    print("| demo | sites | from the catalogue | 90 % region | holds it | wall time | CPU time |")
    print("|---|---|---|---|---|---|---|")
    for name in NAMES:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "felt_inverse", "demo", name, "--json"]
            wall, cpu = time.perf_counter(), sum(os.times()[2:4])
            done = subprocess.run([*command, "--out", folder], capture_output=True, check=True)
            wall, cpu = time.perf_counter() - wall, sum(os.times()[2:4]) - cpu
        answer = json.loads(done.stdout)
        area = next(each["area_km2"] for each in answer["regions"] if each["level"] == 0.9)
        reference = answer["reference"]
        print(
            f"| `{name}` | {len(answer['sites'])} | {reference['distance_km']:.0f} km "
            f"| {round(area, -2):,.0f} km² | {'yes' if reference['region_level'] <= 0.9 else 'no'} "
            f"| {wall:.1f} s | {cpu:.1f} s |"
        )


if __name__ == "__main__":
    main()
