"""How long a new install takes to its first plan, with nothing compiled yet."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.tables import machine, table

_PLAIN = {
    "depot": {"lat": 0, "lon": 0},
    "locations": [{"lat": 37 * n % 100 / 1e4, "lon": 91 * n % 70 / 1e4, "demand": 1} for n in range(1, 51)],
    "fleet": [{"capacity": 8}],
}
_WITH_RULES = _PLAIN | {"fleet": [{"capacity": 8, "endurance_s": 900}], "wind": {"speed_mps": 3, "from_deg": 270}}
_EVERYTHING = "from app.mission._solving.warm_up import warm_up; warm_up()"


def main() -> None:
    argparse.ArgumentParser(prog="python -m benchmarks.first_start", description=__doc__).parse_args()
    rows = []
    for name, mission in ("Capacity alone", _PLAIN), ("With a battery and wind", _WITH_RULES):
        with tempfile.TemporaryDirectory() as folder:
            rows.append((name, *(f"{seconds:.1f}" for seconds in _start_afresh(Path(folder), mission))))
    print(f"{machine()}\n\n" + table(["Mission", "First plan (s)", "All kernels ready (s)"], rows))


def _start_afresh(folder: Path, mission: object) -> tuple[float, float]:
    """The plan is that of `sortie plan`, from the start of the process to its end."""
    path, env = folder / "mission.json", os.environ | {"SORTIE_CACHE_DIR": str(folder)}
    path.write_text(json.dumps(mission))
    began = time.monotonic()
    command = [sys.executable, "-m", "app.cli", "plan", str(path), "--max-generations", "1"]
    subprocess.run(command, env=env, check=True, capture_output=True)
    planned_s = time.monotonic() - began
    subprocess.run([sys.executable, "-c", _EVERYTHING], env=env, check=True)
    return planned_s, time.monotonic() - began


if __name__ == "__main__":
    main()
