namespace AtRisk.Analyze;

/// <summary>Rate ratios between the levels of an exposure, pooled over strata.</summary>
internal sealed record MantelHaenszelAnalysis(Scope Scope, StratifiedFigures Figures) : IAnalysis
{
    /// <summary>The covariance of K groups takes K cubed steps to invert.</summary>
    public const int MostGroups = 500;

    /// <summary>For the trend of the ratio over the strata. With two groups, the scope's scoring serves if this is not chosen.</summary>
    public Scoring StratumScoring { get; init; } = new();

    /// <summary>Expected counts stand for person-time, so that the ratios are of SMRs.</summary>
    public bool OffsetExpected { get; init; }

    public bool StratumRatios { get; init; }

    public static IAnalysis Read(AnalysisKeys keys)
    {
        var section = keys.Section;
        section.Require("exposure", "\"dose\"");
        var scope = ScopeKeys.Read(keys, Compared.IfNamed, strataKey: "adjust");
        var options = new Reporting
        {
            Level = keys.Confidence(),
            Intervals = section.Variants("interval", CommonRatioFigures.Intervals, byDefault: 2),
            Tests = section.Variants("test", CommonRatioFigures.Tests, byDefault: 2),
            RatioIntervals = section.Variants("ratio_interval", RatePair.Intervals),
        };
        var figures = new StratifiedFigures(options)
        {
            AboutMantelHaenszel = section.Choice("fitted", "ml", "mh") == "mh",
            TrendModels = section.Variants("trend_model", RatioTrendModel.Forms, byDefault: 0),
        };
        section.Needs("trend_model", scope.Strata.Count > 0, "adjust", "[\"age\"]");
        section.Needs("stratum_scores", scope.Strata.Count > 0, "adjust", "[\"age\"]");
        var byExpected = section.Choice("offset", "person_years", "expected") == "expected";
        if (byExpected)
        {
            keys.RequireExpected(scope, "or remove the offset");
        }

        return new MantelHaenszelAnalysis(scope, figures)
        {
            StratumScoring = ScopeKeys.Scoring(keys, "stratum_scores"),
            OffsetExpected = byExpected,
            StratumRatios = section.Flag("stratum_ratios"),
        };
    }

    public AnalysisResult Run(AnalysisInput input)
    {
        var twoGroups = input.Data.Table.FindVariable(Scope.Exposure!)!.Labels.Count == 2;
        var layout = new Layout(input.Data.Table, twoGroups ? Scope with { Scoring = new() } : Scope);
        var byExpected = OffsetExpected || (!input.Data.Table.HasPersonTime && layout.Outcomes.Any(outcome => outcome.Expected is not null));
        if (!byExpected)
        {
            layout.RequirePersonTime("mantel-haenszel");
        }

        CheckGroups(layout);

        var rows = new List<ResultRow>();
        foreach (
            var outcome in layout.Width == 0 ? []
            : byExpected ? SmrAnalysis.WithExpected(layout)
            : layout.Outcomes
        )
        {
            input.Cancellation.ThrowIfCancellationRequested();
            var own = layout.For(outcome);
            var figures = Figures with
            {
                StratumScores = [.. StratumScores(own, twoGroups && !StratumScoring.IsChosen ? Scope.Scoring : StratumScoring)],
                InStratum = StratumRatios ? (row, j) => row with { Levels = [.. own.Strata.Levels(j), .. row.Levels] } : null,
            };
            var sizes = byExpected ? own.Sum(outcome.Expected!) : own.Times;
            var events = own.EventsWithTime(outcome, cell => sizes[cell]);
            for (var group = 0; group < own.By.Count; group++)
            {
                var comparison = own.Compare(outcome.Name, group, events, byExpected ? sizes : null);
                rows.AddRange(figures.Of(comparison, new(own.Width, own.Part(events, group), own.Part(sizes, group))));
            }
        }

        var adjusted = Scope.Strata.Count == 0 ? "" : $", adjusted for {Scope.StrataWords}";
        var methods =
            $"Each level of {Scope.ExposureWords} is compared with the baseline{adjusted}, in the strata that have events and hold both."
            + (byExpected ? " Expected counts stand for person-time." : "")
            + $" Unless a row's method says otherwise, the {Figures.Options.Percent} confidence limits of the Mantel-Haenszel ratio use the variance of Breslow (1984),"
            + " and those of the maximum likelihood ratio its information."
            + $" Homogeneity and trend over strata are judged about the {(Figures.AboutMantelHaenszel ? "Mantel-Haenszel" : "maximum likelihood")} ratio.";
        return layout.Result($"Mantel-Haenszel rate ratios{Scope.ByWords}{adjusted}", methods, rows, Figures.Options);
    }

    public static void CheckGroups(Layout layout)
    {
        if (layout.Width > MostGroups)
        {
            throw layout.Scope.Fault(
                $"{layout.Scope.Exposure} has {Wording.Count(layout.Width, "level")} to compare",
                $"Group them into {MostGroups} or fewer."
            );
        }
    }

    // Scores in a list or a column can describe only one variable: the first.
    private IEnumerable<Scores> StratumScores(Layout layout, Scoring scoring)
    {
        if (layout.Width > 2 && !scoring.IsChosen && Figures.TrendModels.Count == 0)
        {
            yield break;
        }

        scoring = Figures.TrendModels.Count > 0 && !scoring.IsChosen && layout.Strata.Variables.Count == 1 ? new() { Kind = "rank" } : scoring;
        foreach (var (v, variable) in layout.Strata.Variables.Take(scoring.IsChosen ? 1 : int.MaxValue).Index())
        {
            if (scoring.Of(variable, layout.Table, Scope) is { } scores)
            {
                yield return scores with
                {
                    Values = [.. Enumerable.Range(0, layout.Strata.Count).Select(j => scores.Values[layout.Strata.Code(j, v)])],
                };
            }
        }
    }
}
