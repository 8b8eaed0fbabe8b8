using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>Stata's formats for dates and times.</summary>
internal static class StataTimes
{
    private static readonly TimeUnit Milliseconds = TimeUnit.DaysSince1960 with { UnitsInDay = 86_400_000 };

    // The months that began after a leap second, from the IERS's Bulletin C.
    private static readonly int[] AfterLeapSeconds =
    [
        197207, 197301, 197401, 197501, 197601, 197701, 197801, 197901, 198001, 198107, 198207, 198307, 198507, 198801,
        199001, 199101, 199207, 199307, 199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701,
    ];

    public static TimeUnit? Of(string format) =>
        format.TrimStart('%', '-') switch
        {
            ['d', ..] or ['t', 'd', ..] => TimeUnit.DaysSince1960,
            ['t', 'c', ..] => Milliseconds,
            ['t', 'C', ..] => Milliseconds with { Evened = WithoutLeapSeconds },
            ['t', 'w' or 'm' or 'q' or 'h' or 'b', ..] => new(0, 0) { OnlyOnRequest = true },
            _ => null,
        };

    private static double WithoutLeapSeconds(double value)
    {
        foreach (var month in AfterLeapSeconds)
        {
            value -= value >= (Days.Of(month / 100, month % 100, 1) - Milliseconds.Epoch) * Milliseconds.UnitsInDay ? 1000 : 0;
        }

        return value;
    }
}
