using System.Globalization;
using AtRisk.Lexis;

namespace AtRisk.Benchmarks;

/// <summary>A synthetic cohort as a register delivers it: pseudonyms in no order, columns that no study uses, and linked files in order of date.</summary>
internal sealed class Register(int size)
{
    private static readonly string[] Educations = ["primary", "apprenticed", "\"college, 2 years\"", "\"college, 4 years\""];

    private readonly Random random = new(2);
    private readonly (int Entry, int Exit)[] followed = new (int, int)[size];

    /// <summary>Two diagnoses and four prescriptions for each person, on average.</summary>
    public void Write(string persons, string diagnoses, string drugs)
    {
        using (var file = Workloads.Create(persons, "id,sex,municipality,education,income,bmi,birth,entry,exit,dead"))
        {
            for (var person = 0; person < size; person++)
            {
                var (male, birth, entry, exit, dead) = Workloads.Person(random);
                followed[person] = (entry, exit);
                var traits = Line(
                    $"{(male ? 'M' : 'F')},{random.Next(101, 199)},{Educations[random.Next(4)]},{random.Next(90_000, 600_000)},{random.Next(170, 360) / 10.0}"
                );
                file.WriteLine(
                    Line($"{Pseudonym(person)},{traits},{Days.ToDate(birth):O},{Days.ToDate(entry):O},{Days.ToDate(exit):O},{(dead ? 1 : 0)}")
                );
            }
        }

        int[] lengths = [30, 90, 365];
        int[] amounts = [28, 56, 100];
        ByDate(diagnoses, "id,date,code", 2, _ => Line($"{"CIJK"[random.Next(4)]}{random.Next(1000):000}"));
        ByDate(drugs, "id,from,to,ddd", 4, day => Line($"{Days.ToDate(day + lengths[random.Next(3)]):O},{amounts[random.Next(3)]}"));
    }

    private static string Line(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    // Multiplying by an odd number gives each person other digits.
    private static string Pseudonym(int person) =>
        Line($"{(ulong)(person + 1) * 0x9E3779B97F4A7C15:x16}{(ulong)(person + 1) * 0xD1B54A32D192ED03:x16}");

    private void ByDate(string path, string header, int each, Func<int, string> rest)
    {
        var (persons, days) = (new int[each * size], new int[each * size]);
        for (var row = 0; row < persons.Length; row++)
        {
            var (entry, exit) = followed[persons[row] = random.Next(size)];
            days[row] = random.Next(entry, exit) + 1;
        }

        Array.Sort(days, persons);
        using var file = Workloads.Create(path, header);
        foreach (var (person, day) in persons.Zip(days))
        {
            file.WriteLine(Line($"{Pseudonym(person)},{Days.ToDate(day):O},{rest(day)}"));
        }
    }
}
