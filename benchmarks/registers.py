"""The workloads that are like real extracts, each beside the first release. All their data are synthetic."""
import csv
import filecmp
import itertools
import math
import random
import shutil
import sys

from timing import beside, in_turns, median, once, row

COHORT = """
time.anniversaries = "365.25"
outcomes.death = { column = "dead", values = [1] }
scales.age = { origin = "birth", breaks = { from = 15, to = 105, by = %(by)d } }
scales.period = { origin = "calendar", breaks = { from = 1935, to = 2025, by = %(by)d } }
cohort = { file = "%(file)s", id = "id", birth = "birth", entry = "entry", exit = "exit", strata = %(strata)s }
"""
FOLLOWUP = 'scales.followup = { origin = "entry", breaks = [0, 1, 2, 5, 10, 20, 100] }\n'
DRUGS = ('exposures.dose = { file = "%s", id = "id", start = "from", end = "to", amount = "ddd", overlap = "sum", lag = 1, '
         'breaks = [0, 50, 100, 200, 400, inf], mean = true }\n')
BY_MUNICIPALITY = 'analyses.smr = { method = "smr", by = ["municipality"] }\n'
NO_EFFECT = """
table = { file = "t.csv", strata = ["band", "age", "agex", "sex", "city"], person_years = "py", events = { d = "d" } }
analyses.m = { method = "poisson", formula = "d ~ sex + city + la + I(la^2) + e30", form = "err", excess = "dose", modifiers = "la + e30 + sex" }
"""


def cohort(file, *strata, by=5):
    return COHORT % {"file": file, "strata": ["sex", *strata], "by": by}


def linked(persons, diagnoses, drugs):
    """Workload D: twenty outcomes and a dose with its mean."""
    outcomes = [f'outcomes.{chapter.lower()}{first:02} = {{ file = "{diagnoses}", id = "id", date = "date", column = "code", '
                f'icd = ["{chapter}{first:02}-{chapter}{first + 19:02}"] }}\n' for chapter in "CIJK" for first in range(0, 100, 20)]
    return cohort(persons) + "".join(outcomes) + DRUGS % drugs


def write_cells(path):
    """Cells like those of a radiation cohort, in which the dose does nothing."""
    draw, lines = random.Random(3), ["band,age,agex,sex,city,dose,la,e30,py,d"]
    for band, age, agex, sex, city in itertools.product(range(9), range(11), range(6), "FM", "HN"):
        years, la = draw.uniform(50, 4000) / (1 + band), math.log((30 + 5 * (age + draw.random())) / 70)
        wait, events = draw.expovariate(1), 0
        while wait < years * 0.012 * math.exp(5 * la + 0.4 * (sex == "M")):
            wait, events = wait + draw.expovariate(1), events + 1
        lines.append(f"{band},{age},{agex},{sex},{city},{0.01 * 2 ** (band - draw.random()):.5f},{la:.5f},{agex + draw.random() - 3:.5f},{years:.2f},{events}")
    path.write_text("\n".join(lines) + "\n")


def same_tables(what, ours, theirs):
    """Levels, person-time and counts must be the same to the bit; expected counts and means to one part in 10^9."""
    with open(ours / "strata.csv", newline="") as one, open(theirs / "strata.csv", newline="") as other:
        for line, released in zip(csv.DictReader(one), csv.DictReader(other), strict=True):
            for name, text in released.items():
                is_rounded = name.startswith("expected_") or name.endswith("_mean")
                if text != line[name] and not (is_rounded and math.isclose(float(text), float(line[name]), rel_tol=1e-9)):
                    sys.exit(f"{what}: {line} is {released} in the release")


def same_rows(what, program, *folders):
    for folder in folders:
        once([program, "convert", folder / "split.parquet", "--out", folder / "split.csv"])
    if not filecmp.cmp(*(folder / "split.csv" for folder in folders), shallow=False):
        sys.exit(f"{what}: the rows are not the release's")


def against_release(bench, persons, a, b_with_mean, rates):
    bench.make("register", persons, "c.csv", "d-diagnoses.csv", "d-drugs.csv")
    bench.make("register", persons // 10, "f.csv", "f-diagnoses.csv", "f-drugs.csv")
    if not (bench.data / "t.csv").exists():
        write_cells(bench.data / "t.csv")
    workloads = {
        "A": ("run", a, 4),
        "B with `mean = true`": ("run", b_with_mean, 2),
        "C": ("run", cohort("c.csv") + FOLLOWUP, 2),
        "D": ("run", linked("c.csv", "d-diagnoses.csv", "d-drugs.csv"), 1),
        "E": ("run", cohort("c.csv", "municipality", by=1) + rates + BY_MUNICIPALITY, 1),
        "`split` of F to Parquet": ("split", cohort("f.csv", "education") + DRUGS % "f-drugs.csv", 1),
    }
    study, folders = bench.data / "bench.toml", {bench.program: bench.data / "out", bench.release: bench.data / "out-release"}

    def job(program, command, text):
        def run():
            study.write_text(text)
            shutil.rmtree(folders[program], ignore_errors=True)
            return once([program, command, study, "--out", folders[program], "--quiet"])
        return run

    for what, (command, text, repeats) in workloads.items():
        took = in_turns(bench.rounds, {program: job(program, command, text) for program in folders}, {}, repeats)
        same_tables(what, *folders.values()) if command == "run" else same_rows(what, bench.program, *folders.values())
        beside(what, median(took[bench.program]), "release", median(took[bench.release]))

    # The release takes minutes over this.
    took = in_turns(bench.rounds, {text: job(bench.program, "run", text) for text in (a, NO_EFFECT)}, {}, repeats=2)
    fit, plain = median(took[NO_EFFECT]), median(took[a])
    row("G", fit, "A", f"{fit.seconds / plain.seconds:.1f} times as long")
