"""Builds the programs, times whole processes and prints rows of a table."""
import csv
import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "15748a6"


@dataclass
class Timing:
    seconds: float
    mebibytes: float
    output: str
    totals: tuple = ()
    call_seconds: float = 0


def once(command, environment=None):
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=output, stderr=errors, env={**os.environ, **(environment or {})})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            errors.seek(0)
            sys.exit(f"failed: {command}\n{errors.read()}")
        output.seek(0)
        return Timing(seconds, usage.ru_maxrss / 1024, output.read())


def median(timings):
    """The run of median length, with the highest peak memory of all."""
    middle = sorted(timings, key=lambda timing: timing.seconds)[len(timings) // 2]
    middle.mebibytes = max(timing.mebibytes for timing in timings)
    return middle


class Bench:
    def __init__(self, options):
        self.data, self.rounds = options.data.resolve(), options.rounds
        self.data.mkdir(parents=True, exist_ok=True)
        self.program = options.program or self.build("publish", "src/Cli", "atrisk")
        self.release = options.release or self.build_release()
        self.tool = self.build("build", "benchmarks/Benchmarks", "Benchmarks")
        subprocess.run(["dotnet", "build-server", "shutdown"], stdout=subprocess.DEVNULL, check=True)
        self.has_r = shutil.which("Rscript") and not subprocess.run(["Rscript", "-e", "library(survival); library(data.table)"], capture_output=True).returncode

    def build(self, verb, project, name):
        folder = self.data / name.lower()
        subprocess.run(["dotnet", verb, ROOT / project, "-c", "Release", "-o", folder, "-v", "q"], stdout=sys.stderr, check=True)
        return folder / name

    def build_release(self):
        source = self.data / "release"
        if not (source / "out/atrisk").exists():
            source.mkdir(exist_ok=True)
            archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True, check=True).stdout
            subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
            subprocess.run(["dotnet", "publish", source / "src/Cli", "-c", "Release", "-o", source / "out", "-v", "q"], stdout=sys.stderr, check=True)
        return source / "out/atrisk"

    def make(self, job, source, *names):
        """Files that are there already are used as they are."""
        if not all((self.data / name).exists() for name in names):
            subprocess.run([self.tool, job, str(source), *(self.data / name for name in names)], check=True)
            os.sync()
        return sum((self.data / name).stat().st_size for name in names)

    def heap_limit(self, mebibytes):
        """The environment that limits the heap. A runtime passes over a setting that it cannot read, so one too small to start in must first be seen to fail."""
        def limit(size):
            return {"DOTNET_GCHeapHardLimit": f"{size << 20:x}"}
        if not subprocess.run([self.program, "--version"], env={**os.environ, **limit(1)}, capture_output=True).returncode:
            sys.exit(f"{self.program} ignores DOTNET_GCHeapHardLimit")
        return limit(mebibytes)

    def ours(self, study, *options, environment=None):
        """A job that runs a study, given as its text or its path."""
        def job():
            path, out = self.data / "bench.toml" if isinstance(study, str) else study, self.data / "out"
            if path is not study:
                path.write_text(study)
            shutil.rmtree(out, ignore_errors=True)
            timing = once([self.program, "run", path, "--out", out, "--quiet", *options], environment)
            ledger = json.loads((out / "run.json").read_text())
            with open(out / "strata.csv", newline="") as table:
                expected = sum(float(row.get("expected_death", 0)) for row in csv.DictReader(table))
            timing.totals = (ledger["person_years"]["tabulated"], ledger["events"]["death"]["tabulated"], expected)
            return timing
        return job

    def rival(self, *names):
        def job():
            timing = once(["Rscript", ROOT / "benchmarks/rival.R", *(self.data / name for name in names)])
            timing.call_seconds, *timing.totals = map(float, timing.output.split())
            return timing
        return job


def in_turns(rounds, ours, rivals, repeats):
    """Takes the jobs in shuffled rounds, since a machine's speed drifts and depends on what ran just before. Ours are short, and are repeated."""
    timings = {name: [] for name in [*ours, *rivals]}
    jobs, shuffler = [*ours.items()] * repeats + [*rivals.items()], random.Random(1)
    for _ in range(rounds):
        shuffler.shuffle(jobs)
        for name, job in jobs:
            timings[name].append(job())
    return timings


def agree(what, ours, theirs):
    if not all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(ours.totals, theirs.totals, strict=True)):
        sys.exit(f"{what}: person-years, events and expected are {ours.totals} against {theirs.totals}")


def row(what, ours, against="", ratio=""):
    print(f"| {what} | {ours.seconds:.3f} | {f'{ours.mebibytes:.0f}' if ours.mebibytes else ''} | {against} | {ratio} |", flush=True)


def beside(what, ours, name, theirs):
    if theirs is None:
        return row(what, ours)
    memory = f", {theirs.mebibytes:,.0f} MiB" if theirs.mebibytes else ""
    row(what, ours, f"{name}: {theirs.seconds:.2f} s{memory}", f"{theirs.seconds / ours.seconds:.1f} times as fast")
