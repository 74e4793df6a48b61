"""Read large tables with dataset.Read and with pandas, and time the refusal of a huge xlsx.

    .venv/bin/python test/benchmarks/fitting/reading.py [--rows 1000000]

The files are synthetic. Each read has a process of its own, and the two readers take turns. Times are
the least processor time of the repeats, and memory is what the read adds to the process's peak.
"""

import argparse
import csv
import json
import sys
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from go_side import Server, built

# How pandas writes each kind of text file, and what it must be told to read it.
FORMATS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "CSV, 6 digits": ({"float_format": "%.6g"}, {}),
    "CSV, 17 digits": ({}, {}),
    "CSV, all quoted": ({"float_format": "%.6g", "quoting": csv.QUOTE_ALL}, {}),
    "semicolons, decimal commas": (
        {"sep": ";", "decimal": ",", "float_format": "%.6g"},
        {"sep": ";", "decimal": ","},
    ),
    "spaces": ({"sep": " ", "float_format": "%.6g"}, {"sep": r"\s+"}),
    "UTF-16, tabs, CRLF": (
        {"sep": "\t", "encoding": "utf-16", "lineterminator": "\r\n", "float_format": "%.6g"},
        {"sep": "\t", "encoding": "utf-16"},
    ),
}


def serve_pandas() -> None:
    for line in sys.stdin:
        request = json.loads(line)
        read = pd.read_excel if request["Read"].endswith(".xlsx") else pd.read_csv
        frame = read(request["Read"], **request["Options"])
        print(json.dumps({"Sums": [float(frame[name].sum()) for name in frame]}), flush=True)


def synthetic(rows: int) -> Any:
    rng = np.random.default_rng(1)
    return pd.DataFrame({"t": np.arange(rows) / 8, "y": rng.normal(5, 2, rows), "sigma": rng.random(rows)})


def measure(command: list[str | Path], path: Path, options: dict[str, Any]) -> tuple[float, float, Any]:
    server = Server(*command)
    server.ask(Read=str(path.with_name("warm.csv")), Options={})
    before = server.peak_megabytes()
    answer = server.ask(Read=str(path), Options=options)
    added = server.peak_megabytes() - before
    server.close()
    assert not answer.get("Refusal"), answer["Refusal"]
    return answer["CPU"], added, answer["Sums"]


def compare(name: str, rows: int, program: Path, path: Path, options: dict[str, Any], repeats: int) -> None:
    commands: list[list[str | Path]] = [[program], [sys.executable, __file__, "--serve"]]
    runs = [[measure(command, path, options) for command in commands] for _ in range(repeats)]
    ours, theirs = (min(side) for side in zip(*runs, strict=True))
    assert np.allclose(ours[2], theirs[2], rtol=1e-9), "the readers disagree"
    print(
        f"| {name} | {rows:,} | {path.stat().st_size / 1e6:.0f} MB | {ours[0]:.2f} s | {theirs[0]:.2f} s "
        f"| {ours[0] / theirs[0]:.2f} | {ours[1]:.0f} MB | {theirs[1]:.0f} MB |",
        flush=True,
    )


def time_refusal(program: Path) -> None:
    path = program.with_name("huge.xlsx")
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(1024):
            part.write(b" " * 2**20)
    server = Server(program)
    answer = server.ask(Read=str(path))
    server.close()
    print(f"\nRefused in {1000 * answer['Seconds']:.0f} ms: {answer['Refusal']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.serve:
        serve_pandas()
        return
    print("| File | Rows | Size | dataset.Read | pandas | Ratio | Our memory | pandas' |")
    print("| --- |" + " ---: |" * 7)
    with built() as program:
        synthetic(10).to_csv(program.with_name("warm.csv"), index=False)
        cases = [(name, args.rows) for name in FORMATS]
        cases.insert(1, (cases[0][0], 4 * args.rows))
        path = program.with_name("table.txt")
        for name, rows in cases:
            write, read = FORMATS[name]
            synthetic(rows).to_csv(path, index=False, **write)
            compare(name, rows, program, path, read, repeats=5)
        path = program.with_name("table.xlsx")
        synthetic(args.rows).to_excel(path, index=False)
        compare("xlsx", args.rows, program, path, {}, repeats=1)
        time_refusal(program)


if __name__ == "__main__":
    main()
