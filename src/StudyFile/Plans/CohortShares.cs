namespace AtRisk.StudyFile;

/// <summary>
/// How a group's person-time is assumed to fall into successive age-period cells as the group ages, when only its total is
/// known (<c>pt.cohort_shares</c>): expected = person-years x the sum of share x rate.
/// </summary>
/// <param name="Shares">Adding up to 1.</param>
/// <param name="Age">The stratum that holds the age group at entry.</param>
/// <param name="Steps">For each share, how many of the rates' age bands above the one at entry it is spent in.</param>
/// <param name="Period">The rates' column of periods; null when they do not vary by period.</param>
/// <param name="Periods">For each share, its label in that column.</param>
internal sealed record CohortShares(IReadOnlyList<double> Shares, string Age, IReadOnlyList<int> Steps, string? Period, IReadOnlyList<string> Periods)
{
    // Thirds are often written 0.33.
    private const double Rounding = 0.011;

    public static CohortShares Read(Section section, IReadOnlyList<string> strata)
    {
        section.Require("shares", "[2, 1]");
        var shares = section.Numbers("shares");
        var total = shares.Sum();
        if (
            section.Has("shares")
            && !(total > 0 && shares.All(share => share >= 0) && (shares.All(double.IsInteger) || Math.Abs(total - 1) < Rounding))
        )
        {
            section.Fail(
                "shares",
                $"{section.KeyPath("shares")} do not divide a whole",
                "Give fractions that add up to 1, or whole parts such as [2, 1] for two thirds and one third."
            );
        }

        var age = section.RequiredText("age", "age_group");
        if (section.Has("age") && !strata.Contains(age))
        {
            section.Fail("age", $"{Wording.Quote(age)} is not one of table.strata", "Name the stratum that holds the age group at entry.");
        }

        var steps = section.Has("steps") ? section.Numbers("steps") : [.. shares.Select((_, k) => (double)k)];
        if (steps.Count != shares.Count || !steps.All(step => step is >= 0 and <= 1000 && double.IsInteger(step)))
        {
            section.Fail(
                "steps",
                $"{section.KeyPath("steps")} is not a whole number, 0 or more, for each share",
                "Give such as [0, 1]: the age band at entry, then the next."
            );
        }

        var period = section.Text("period");
        var periods = section.Texts("periods");
        if (periods.Count != (period is null ? 0 : shares.Count))
        {
            section.Fail(
                "periods",
                "period and periods go together, with a period for each share",
                "Give such as: period = \"year\", periods = [\"2000-2004\", \"2005-2007\"]"
            );
        }

        return new([.. shares.Select(share => share / total)], age, [.. steps.Select(step => (int)step)], period, periods);
    }

    public void Define(Definition definition)
    {
        var parts = Shares.Select((share, k) => $"{Wording.Number(share)} at step {Wording.Number(Steps[k])} {Periods.ElementAtOrDefault(k)}".Trim());
        definition.Text("table.cohort_shares", $"{Age}: {string.Join(", ", parts)}");
    }
}
