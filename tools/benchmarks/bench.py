"""Measures matchstream beside its baselines, and prints a Markdown table.

The status is 1 if a measurement fails. A missed target is shown in the table.
"""

import argparse
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from lab import Failure, Lab
from rows import ROWS

GIB = 1 << 30
DISK_BYTES = 16 * GIB
KERNELS = "kernels"


def hardware() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    ram = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    processor = model[1] if model else platform.machine()
    return f"{len(os.sched_getaffinity(0))} cores of {processor}, {ram / GIB:.0f} GiB of RAM"


def print_table(lab: Lab, names: list[str]) -> bool:
    """Returns whether every measurement could be made."""
    print("| Job | Target | Measured | Figures | Met |\n| --- | --- | ---: | --- | --- |", flush=True)
    complete = True
    for name in names:
        try:
            for line in ROWS[name](lab):
                verdict = "" if lab.quick else "yes" if line.met else "no"
                print(f"| {line.job} | {line.target} | {line.measured} | {line.figures} | {verdict} |", flush=True)
        except (Failure, OSError) as error:
            print(f"bench: {name}: {error}", file=sys.stderr)
            complete = False
    return complete


def print_kernels(build: Path, quick: bool) -> bool:
    print("\n```text", flush=True)
    command = [str(build / "tools/benchmarks/bench_kernels"), f"--benchmark_min_time={0.02 if quick else 0.5}"]
    status = subprocess.run(command, stderr=subprocess.DEVNULL, check=False).returncode
    print("```")
    return status == 0


def parse_arguments() -> argparse.Namespace:
    names = [*ROWS, KERNELS]
    parser = argparse.ArgumentParser(prog="tools/bench", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"default: all of {', '.join(names)}")
    parser.add_argument("--quick", action="store_true", help="graphs 64 times smaller: a check, not a measurement")
    parser.add_argument("--tmp-dir", type=Path, default=Path(os.environ.get("TMPDIR") or "/var/tmp"),
                        help="a folder on the disk to measure (default: $TMPDIR, else /var/tmp)")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    for row in arguments.rows:
        if row not in names:
            parser.error(f"unknown row {row}; choose from {', '.join(names)}")
    if not arguments.tmp_dir.is_dir():
        parser.error(f"{arguments.tmp_dir} is not a folder; name one with --tmp-dir")
    arguments.rows = arguments.rows or names
    return arguments


def main() -> int:
    arguments = parse_arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the folder is removed then too.
    with tempfile.TemporaryDirectory(prefix="matchstream-bench-", dir=arguments.tmp_dir) as folder:
        lab = Lab(arguments.build, Path(folder), arguments.quick)
        rows = [row for row in arguments.rows if row != KERNELS]
        if rows and shutil.disk_usage(folder).free < lab.size(DISK_BYTES):
            sys.exit(f"bench: {arguments.tmp_dir} needs {lab.size(DISK_BYTES) / GIB:g} GiB free; choose a --tmp-dir")
        print(f"{hardware()}.{' Quick run: the graphs are 64 times smaller than named.' if lab.quick else ''}\n")
        complete = not rows or print_table(lab, rows)
    if KERNELS in arguments.rows:
        complete = print_kernels(arguments.build, arguments.quick) and complete
    return 0 if complete else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
