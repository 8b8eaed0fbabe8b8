namespace AtRisk.Analyze;

/// <summary>Checks the figures that a caller gave, naming each as the command line does.</summary>
internal static class Given
{
    /// <summary>Exact tails take time in proportion to the root of the count.</summary>
    public const double LargestCount = 1e10;

    public static long Count(long value, string name, long least = 0) =>
        (long)That(value, name, value >= least && value <= LargestCount, $"whole, from {Wording.Fixed(least)} to {Wording.Fixed(LargestCount)}");

    // The bounds keep every square and quotient of two figures within a double.
    public static double Positive(double value, string name) =>
        That(value, name, value is >= 1e-50 and <= 1e50, value > 0 ? "between 1e-50 and 1e50" : "above 0");

    public static double NotNegative(double value, string name) => value > 0 ? Positive(value, name) : That(value, name, value == 0, "0 or more");

    public static double Probability(double value, string name) => That(value, name, value is > 0 and < 1, "between 0 and 1, not a percentage");

    public static double Fraction(double value, string name) => That(value, name, value is >= 0 and <= 1, "from 0 to 1");

    public static double That(double value, string name, bool allowed, string rule) =>
        allowed ? value : throw new BadStudyException($"{name} is {Wording.Number(value)}.\nGive a number that is {rule}.");

    /// <summary>The common length of lists that go together, of which the first must have at least so many.</summary>
    public static int Length(int least, params (string Name, int Count)[] lists)
    {
        var (first, length) = lists[0];
        if (length < least)
        {
            throw new BadStudyException($"{first} has {Wording.Count(length, "value")}.\nGive at least {Wording.Fixed(least)}.");
        }

        foreach (var (name, count) in lists.Where(list => list.Count != length))
        {
            throw new BadStudyException(
                $"{name} has {Wording.Count(count, "value")}, and {first} has {Wording.Fixed(length)}.\nGive as many of each."
            );
        }

        return length;
    }

    public static IReadOnlyList<Variant> Methods(IReadOnlyList<string> asked, string name, IReadOnlyList<Variant> methods, int byDefault = 1) =>
        asked.Count > 0 && methods.Count == 0
            ? throw new BadStudyException($"This figure has no choice of {name}.\nLeave it out.")
            : MethodChoice.Of(asked, methods, byDefault, (unknown, remedy) =>
                throw new BadStudyException($"{name} cannot be {Wording.Quote(unknown)}.\n{remedy}")
            );

    /// <summary>Events with their person-time, which may be 0 only when they are.</summary>
    public static (double[] Events, double[] Times) Cells(IReadOnlyList<long> events, IReadOnlyList<double> times, string prefix = "")
    {
        Length(1, (prefix + "events", events.Count), (prefix + "person-years", times.Count));
        return (
            [.. events.Select(count => (double)Count(count, prefix + "events"))],
            [.. times.Select((time, j) => events[j] > 0 ? Positive(time, prefix + "person-years") : NotNegative(time, prefix + "person-years"))]
        );
    }

    public static Scores Scores(IReadOnlyList<double>? scores, string listName, int count)
    {
        if (scores is null)
        {
            return Analyze.Scores.Ranks(count);
        }

        Length(1, (listName, count), ("scores", scores.Count));
        return Analyze.Scores.Given([.. scores.Select(score => That(score, "a score", Math.Abs(score) <= 1e50, "finite"))]);
    }
}
