"""Writes the synthetic health register beside this file. No row is a real person.

First infarctions come at 1.5 times the national rates. Bleeds come at 20 per 1000 years, and 3 times that on the drug.
"""
import random
from datetime import date, timedelta
from pathlib import Path

random.seed(1)
national = {group: round(3e-5 * 1.45**group, 6) for group in range(1, 19)}
closing = {"north": date(2019, 12, 31), "south": date(2018, 12, 31)}
persons = ["id,sex,birth_year,birth_month,region,registered,left"]
diagnoses = ["id,date,main,second"]
fills = ["id,filled,atc,days"]

for person in range(1, 1501):
    born = date(random.randint(1930, 1965), random.randint(1, 12), 15)
    region = random.choice(list(closing))
    entry = date(2010, 1, 1) + timedelta(random.randrange(730))
    left = entry + timedelta(int(random.expovariate(1 / 9000)) + 1)
    end = min(left, closing[region])
    persons.append(f"{person},{random.choice('FM')},{born.year},{born.month},{region},{entry},{left if left == end else ''}")
    day, supplied, recovered, infarcted = date(2000, 1, 1), date.min, date.min, False
    takes = random.random() < 0.25
    while day < end:
        if day >= entry and random.random() < (1 / 300 if takes and day >= supplied else 0):
            days = random.choice([30, 90, 180])
            fills.append(f"{person},{day},M01AB05,{days}")
            supplied = day + timedelta(days)
        elif day >= entry and random.random() < 1 / 6000:
            fills.append(f"{person},{day},J01CA04,7")
        on_drug = day < supplied
        group = min(18, int((day - born).days / 365.25) // 5 + 1)
        day += timedelta(1)
        if random.random() < (0.05 if infarcted else 1.5 * national[group]) / 365.25:
            diagnoses.append(f"{person},{day}," + random.choice(["I21.4,", "I21.0,E11.9", "I50.9,I21.9"]))
            infarcted = True
        if day > recovered and random.random() < (0.06 if on_drug else 0.02) / 365.25:
            diagnoses.append(f"{person},{day},K92.2,")
            recovered = day + timedelta(30)
            if random.random() < 0.4 and day + timedelta(9) < end:
                diagnoses.append(f"{person},{day + timedelta(9)},D62,K92.2")

rates = ["age_group,infarctions,population"] + [f"{group},{round(rate * 1e6)},1000000" for group, rate in national.items()]
for name, lines in {"persons": persons, "diagnoses": diagnoses, "prescriptions": fills, "national": rates}.items():
    Path(__file__).with_name(f"{name}.csv").write_text("\n".join(lines) + "\n")
