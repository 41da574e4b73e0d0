"""Print a run's table, and fail if a ratio to its peer is more than a fifth below the baseline's.

The first run on a machine becomes its baseline.
"""

import argparse
import json
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1e3 * seconds:.3g} ms"


def ratio(result: dict) -> float:
    return result["extra_info"]["peer_s"] / result["stats"]["min"]


def table(results: list[dict]) -> str:
    lines = ["| path | size | threads | windtwin | peer | its time | ratio | accuracy |", "|" + " --- |" * 8]
    for result in results:
        info = result["extra_info"]
        times = f"{ratio(result):.3g}" if ratio(result) < 1000 else f"{ratio(result):.0f}"
        cells = (
            info["path"],
            f"{info['size']}×",
            info["threads"],
            duration(result["stats"]["min"]),
            info["peer"],
        )
        lines.append(
            "| " + " | ".join(map(str, (*cells, duration(info["peer_s"]), times, info["accuracy"]))) + " |"
        )
    return "\n".join(lines)


def regressions(ratios: dict[str, float], baseline: dict[str, float]) -> list[str]:
    return [
        f"{name}: {now:.3g} times its peer, down from {baseline[name]:.3g}"
        for name, now in ratios.items()
        if now < 0.8 * baseline.get(name, 0)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="pytest-benchmark's JSON")
    parser.add_argument("--baseline", type=Path, default=ROOT / ".benchmarks/baseline.json")
    parser.add_argument("--accept", action="store_true", help="make this run the baseline")
    parser.add_argument("--publish", action="store_true", help="put the table into docs/performance.md")
    options = parser.parse_args()
    results = json.loads(options.run.read_text())["benchmarks"]
    print(table(results))
    ratios = {result["name"]: ratio(result) for result in results}
    baseline = json.loads(options.baseline.read_text()) if options.baseline.exists() else {}
    baseline = baseline | ratios if options.accept else ratios | baseline
    options.baseline.parent.mkdir(exist_ok=True)
    options.baseline.write_text(json.dumps(baseline, indent=1))
    if options.publish:
        page = ROOT / "docs/performance.md"
        page.write_text(
            re.sub(r"\| path \| size .*\n(\|.*\n)+", lambda _: table(results) + "\n", page.read_text())
        )
    for line in (slower := regressions(ratios, baseline)):
        print(line, file=sys.stderr)
    return 1 if slower else 0


if __name__ == "__main__":
    sys.exit(main())
