namespace AtRisk.Pipeline;

/// <summary>What changed from one run to another.</summary>
internal sealed class Comparison
{
    public Comparison(PastRun old, PastRun now)
    {
        Settings =
        [
            .. Differences
                .OfStudies(old.Provenance.Study, now.Provenance.Study)
                .Select(change => $"{change.Key}: {change.Old ?? "not set"} -> {change.New ?? "not set"}"),
        ];
        Inputs =
        [
            .. Differences
                .Of(InputsOf(old), InputsOf(now))
                .Select(change => $"{change.Key}: {(change.Old is null ? "new" : change.New is null ? "no longer read" : "changed")}"),
        ];
        Parts =
        [
            Part("Records", run => run.Records),
            Part("Person-years", run => run.PersonYears),
            Part("Events", run => run.Events),
            Part("Estimates", run => run.Estimates, absent: null),
            // The levels share one unit, and the smallest would head a list by percentage.
            Part("Person-years by level", run => run.PersonYearsByLevel, size: change => Math.Abs(change.Amount)),
            Part("Events by level", run => run.EventsByLevel, size: change => Math.Abs(change.Amount)),
        ];
        Quantities =
        [
            .. new[] { old, now }
                .SelectMany(run => run.Records.Concat(run.PersonYears).Concat(run.Events).Concat(run.Estimates))
                .Select(figure => figure.Quantity)
                .OfType<string>()
                .Distinct(),
        ];

        (string, IReadOnlyList<Change>) Part(
            string title,
            Func<PastRun, IEnumerable<Figure>> figures,
            double? absent = 0,
            Func<Change, double>? size = null
        )
        {
            var before = ByName(figures(old));
            var after = ByName(figures(now));
            var changes = before
                .Values.UnionBy(after.Values, figure => figure.Name)
                .Select(figure => new Change(
                    figure.Name,
                    figure.Quantity,
                    before.GetValueOrDefault(figure.Name)?.Value ?? absent,
                    after.GetValueOrDefault(figure.Name)?.Value ?? absent
                ));

            // Estimates that came or went follow those that moved, which they would otherwise push off the list.
            return (
                title,
                [
                    .. changes
                        .Where(change => change.IsReal)
                        .OrderBy(change => change.Old is null || change.New is null)
                        .ThenByDescending(size ?? (change => Math.Abs(change.Share))),
                ]
            );
        }
    }

    /// <summary>A line for each setting that differs.</summary>
    public IReadOnlyList<string> Settings { get; }

    /// <summary>A line for each input that differs.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>The figures that differ, largest change first in each part.</summary>
    public IReadOnlyList<(string Title, IReadOnlyList<Change> Changes)> Parts { get; }

    /// <summary>What thresholds can be set on in these two runs.</summary>
    public IReadOnlyList<string> Quantities { get; }

    private static IEnumerable<(string, string)> InputsOf(PastRun run) =>
        run.Provenance.Inputs.Select(file => (file.Name, file.Fingerprint ?? Wording.Number(file.Bytes)));

    private static Dictionary<string, Figure> ByName(IEnumerable<Figure> figures) =>
        figures.DistinctBy(figure => figure.Name).ToDictionary(figure => figure.Name);
}

/// <summary>A figure in two runs. An estimate is null in a run that lacks it.</summary>
internal sealed record Change(string Name, string? Quantity, double? Old, double? New)
{
    // Sums taken in another order, as by merged shards, differ in their last digits.
    private const double Rounding = 1e-11;

    /// <summary>An estimate that is gone has fallen without limit, and a new one has risen so.</summary>
    public double Amount =>
        New is null ? double.NegativeInfinity
        : Old is null ? double.PositiveInfinity
        : New.Value - Old.Value;

    /// <summary>The amount as a share of the old figure; infinite when that was 0.</summary>
    public double Share => double.IsFinite(Amount) ? Amount / Math.Abs(Old!.Value) : Amount;

    public bool IsReal => Old != New && Math.Abs(Share) > Rounding;
}
