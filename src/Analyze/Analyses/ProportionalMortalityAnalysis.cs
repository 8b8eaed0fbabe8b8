using AtRisk.Aggregate;

namespace AtRisk.Analyze;

/// <summary>Each cause's share of all deaths, for data without person-time. Deaths from other causes serve as controls.</summary>
/// <param name="Scope">What it looks at.</param>
/// <param name="Options">What it reports.</param>
/// <param name="AllCauses">The outcome that counts every death.</param>
internal sealed record ProportionalMortalityAnalysis(Scope Scope, Reporting Options, string AllCauses) : IAnalysis
{
    private static readonly string[] AllCausesNames = ["all", "all_causes", "all_cause", "death", "deaths", "total"];

    public static IAnalysis Read(AnalysisKeys keys)
    {
        var section = keys.Section;
        var scope = ScopeKeys.Read(keys, Compared.SoleByVariable, strataKey: "adjust");
        section.NeedExposure(scope, "adjust");
        var all = ScopeKeys.One(section, "all_causes", keys.Outcomes("all_causes"))
            ?? keys.Shape.Outcomes?.FirstOrDefault(name => AllCausesNames.Contains(name, StringComparer.OrdinalIgnoreCase));
        if (all is null && keys.Shape.Outcomes is not null)
        {
            section.Fail("all_causes", $"[{section.Path}] does not say which outcome counts every death", "Name it, such as: all_causes = \"death\"");
        }
        else if (all is not null && (scope.Outcomes.Count > 0 ? scope.Outcomes : keys.Shape.Outcomes)?.All(name => name == all) == true)
        {
            section.Fail("outcome", $"there is no cause to take as a share of {all}", "Name an outcome that is part of it.");
        }

        return new ProportionalMortalityAnalysis(scope, new() { Level = keys.Confidence() }, all ?? "");
    }

    public AnalysisResult Run(AnalysisInput input)
    {
        var layout = new Layout(input.Data.Table, Scope);
        MantelHaenszelAnalysis.CheckGroups(layout);
        var all = input.Data.Table.FindOutcome(AllCauses)!;
        var deaths = layout.Sum(all.Events);
        var rows = new List<ResultRow>();
        foreach (var outcome in layout.Outcomes.Where(outcome => outcome.Name != AllCauses))
        {
            input.Cancellation.ThrowIfCancellationRequested();
            if (outcome.Events.Zip(all.Events).Any(pair => pair.First > pair.Second))
            {
                throw Scope.Fault(
                    $"some cells have more events of {outcome.Name} than of {AllCauses}",
                    $"Set outcome to causes that are part of {AllCauses}."
                );
            }

            var events = layout.Sum(outcome.Events);
            var expected = outcome.Expected is null || all.Expected is null ? null : layout.Sum(ExpectedAmongDeaths(layout, outcome, all));
            for (var group = 0; group < layout.By.Count; group++)
            {
                rows.AddRange(
                    Figures(
                        layout.Compare(outcome.Name, group, events, expected),
                        new(layout.Width, layout.Part(events, group), layout.Part(deaths, group))
                    )
                );
            }
        }

        var adjusted = Scope.Strata.Count == 0 ? "" : $", adjusted for {Scope.StrataWords}";
        var methods =
            $"Each cause is taken as a proportion of {Scope.Words.Outcome(AllCauses)}, with {Options.Percent} exact binomial confidence limits."
            + (
                rows.Any(row => row.Measure == Measures.Pmr)
                    ? " The PMR divides its deaths by those expected at its share of expected deaths in each cell, with exact Poisson limits."
                    : ""
            )
            + (
                layout.Width < 2
                    ? ""
                    : $" Levels of {Scope.ExposureWords} are compared by Mantel-Haenszel odds ratios{adjusted}, with the variance of Robins, Breslow and Greenland (1986)."
            )
            + " Other causes of death are presumed to be unrelated to exposure.";
        return layout.Result("Proportional mortality" + Scope.ByWords, methods, rows, Options) with
        {
            Denominator = row => new(AllCauses) { Levels = row.Levels },
        };
    }

    /// <summary>Deaths times the cause's share of deaths in the standard.</summary>
    public static double ExpectedAmongDeaths(double deaths, double expectedOfCause, double expectedOfAll) =>
        deaths == 0 ? 0 : deaths * expectedOfCause / expectedOfAll;

    private static double[] ExpectedAmongDeaths(Layout layout, OutcomeCounts cause, OutcomeCounts all)
    {
        var ofCause = cause.Expected!.Sum();
        var ofAll = all.Expected!.Sum();
        if (all.Events.Where((deaths, row) => deaths > 0 && all.Expected![row] == 0).Any())
        {
            layout.Warn(
                Remark.OfFewEvents("Deaths in cells with no expected deaths were given each cause's share of the expected deaths in the whole table.")
            );
        }

        return
        [
            .. all.Events.Select(
                (deaths, row) =>
                    all.Expected![row] > 0 ? ExpectedAmongDeaths(deaths, cause.Expected![row], all.Expected[row])
                    : ofAll > 0 ? ExpectedAmongDeaths(deaths, ofCause, ofAll)
                    : 0
            ),
        ];
    }

    private IEnumerable<ResultRow> Figures(ComparedGroups comparison, GroupsByStrata cells)
    {
        // A share of all deaths gives away the deaths from other causes as well.
        long? Others(int k) => cells.Total(k) is var (events, deaths) && deaths > events ? (long)(deaths - events) : null;
        foreach (var (k, group) in comparison.Groups.Index())
        {
            var row = group with { ReferenceEvents = Others(k), Expected = null };
            var deaths = cells.Total(k).Size;
            yield return (deaths == 0 ? row.Noting("no deaths") : CountFigures.Proportion(row, Measures.Proportion, deaths, Options).First()).As(
                Measures.Proportion,
                Methods.ShareOfDeaths
            );
            if (group.Expected is not null)
            {
                yield return CountFigures.Smr(group, Options).First().As(Measures.Pmr, Methods.Pmr);
            }
        }

        foreach (var k in comparison.Others)
        {
            var row = (comparison.Against(k) with { Expected = null }).As(Measures.OddsRatio, Methods.OddsAmongDeaths);
            var ratio = cells.OddsRatio(k, comparison.Baseline);
            yield return ratio.IsRegular
                ? row.WithWaldRatio(ratio, Options.Level)
                : row.WithEstimate(ratio.Value, "no stratum is informative")
                    .Noting("limits need deaths from the cause and from other causes in both groups");
        }

        foreach (
            var row in cells.Groups > 1
                ? StratifiedFigures.AcrossGroups(comparison, cells, Methods.AssociationAmongDeaths, Methods.TrendAmongDeaths, amongDeaths: true)
                : []
        )
        {
            yield return row;
        }
    }
}
