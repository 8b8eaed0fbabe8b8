using AtRisk.Lexis;

namespace AtRisk.Pipeline;

/// <summary>One simulated life. Dates are days since 1970.</summary>
internal sealed class Worker
{
    public const int ClosingYear = 2000;

    private const double Year = 365.25;
    private const double LostEachYear = 0.003;

    private static readonly (string Name, double Level)[] Departments =
    [
        ("office", 0),
        ("yard", 0.2),
        ("workshop", 0.6),
        ("converter", 1.5),
        ("roaster", 4),
    ];
    private static readonly string[] LungCodes = ["162.2", "162.3", "162.5", "162.9"];
    private static readonly string[] OtherCodes = ["410.9", "410.9", "414.0", "414.0", "436", "496", "153.9", "151.9", "486", "E819.9"];

    private readonly Random random;
    private readonly double effect;
    private readonly double lag;

    public Worker(Random random, double effect, double lag)
    {
        this.random = random;
        this.effect = effect;
        this.lag = lag;
        Male = random.NextDouble() < 0.85;
        Hired = random.Next(Days.Of(1930, 1, 1), Days.Of(1966, 1, 1));
        Born = Hired - (int)Between(18 * Year, 38 * Year);
        Entered = Hired + 365;
        Work();
        (Left, Cause) = Live();
        Jobs = [.. Jobs.Where(job => job.From < Left).Select(job => job with { To = Math.Min(job.To, Left) })];
    }

    public bool Male { get; }

    public int Born { get; }

    public int Hired { get; }

    public int Entered { get; }

    public int Left { get; }

    /// <summary>An ICD-9 code; null for someone last seen alive.</summary>
    public string? Cause { get; }

    public List<Job> Jobs { get; } = [];

    private void Work()
    {
        var day = Hired;
        var retires = Born + (int)(65 * Year);
        var department = random.Next(Departments.Length);
        for (var jobs = random.Next(1, 5); jobs > 0 && day < retires; jobs--)
        {
            // Ventilation improves over the years.
            var level = Departments[department].Level * Between(0.7, 1.3) * (day < Days.Of(1955, 1, 1) ? 1.2 : 0.7);
            Jobs.Add(new(day, Math.Min(retires, day + (int)Between(Year, 12 * Year)), Departments[department].Name, Math.Round(level, 2)));
            day = Jobs[^1].To + (random.NextDouble() < 0.2 ? (int)Between(30, 3 * Year) : 0);
            department = random.NextDouble() < 0.5 ? department : random.Next(Departments.Length);
        }
    }

    /// <summary>Draws the exit by thinning: candidates come at a rate that is never too low, and are kept in proportion to the true one.</summary>
    private (int Day, string? Cause) Live()
    {
        var closes = Days.Of(ClosingYear, 1, 1);
        for (double now = Entered; now < closes;)
        {
            var until = Math.Min(closes, now + (5 * Year));
            var ceiling = Rates(until).Lung + (1.1 * Rates(until).Other) + LostEachYear;
            now -= Math.Log(1 - random.NextDouble()) / ceiling * Year;
            if (now >= until)
            {
                now = until;
                continue;
            }

            var (draw, (lung, other)) = (random.NextDouble() * ceiling, Rates(now));
            if (draw < lung + other + LostEachYear)
            {
                return (
                    (int)Math.Ceiling(now),
                    draw < lung ? Pick(LungCodes)
                    : draw < lung + other ? Pick(OtherCodes)
                    : null
                );
            }
        }

        return (closes, null);
    }

    private (double Lung, double Other) Rates(double day)
    {
        var (lung, other) = Mortality.Per100000(Male, (day - Born) / Year, Days.ToDate((int)Math.Floor(day)).Year);
        var dose = Jobs.Sum(job => job.Level * Math.Clamp(day - (lag * Year) - job.From, 0, job.To - job.From) / Year);
        return (lung / 100_000 * (1 + (effect * dose)), other / 100_000);
    }

    private double Between(double low, double high) => low + ((high - low) * random.NextDouble());

    private string Pick(string[] codes) => codes[random.Next(codes.Length)];

    public sealed record Job(int From, int To, string Name, double Level);
}
