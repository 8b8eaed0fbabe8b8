namespace AtRisk.Analyze;

/// <summary>Indirectly standardised rates: each group's SMR times the standard's crude rate.</summary>
/// <param name="Scope">What it looks at.</param>
/// <param name="Options">What it reports.</param>
internal sealed record IndirectAnalysis(Scope Scope, Reporting Options) : IAnalysis
{
    /// <summary>A standard with rates. With neither this nor <see cref="InternalRates"/>, the table's expected counts are used.</summary>
    public Standard? Standard { get; init; }

    public bool InternalRates { get; init; }

    /// <summary>The standard's crude rate on the scale of <see cref="Reporting.Per"/>, in place of the one computed.</summary>
    public double? CrudeRate { get; init; }

    public static IAnalysis Read(AnalysisKeys keys)
    {
        var section = keys.Section;
        var scope = ScopeKeys.Read(keys, Compared.Never, strataKey: "over");
        var own = section.Has("standard");
        var standard = (Standard?)null;
        if (own)
        {
            scope = ScopeKeys.WithAgeByDefault(keys, scope);
            standard = keys.Standard(scope, needsRates: true);
        }
        else
        {
            section.Needs("over", false, "standard", "\"internal\"");
            keys.RequireExpected(scope, "or give a standard");
        }

        double? crude = section.Has("crude_rate") ? section.Number("crude_rate", 1, rate => rate > 0, "above 0") : null;
        if (crude is not null && (scope.Outcomes.Count > 0 ? scope.Outcomes : keys.Shape.Outcomes)?.Count > 1)
        {
            section.Fail("crude_rate", "one crude rate cannot serve several outcomes", "Name the outcome that it is for.");
        }

        var options = keys.CountOptions() with { Per = keys.Per(AnalysisKeys.StandardisedRatesPer) };
        return new IndirectAnalysis(scope, options)
        {
            Standard = standard,
            InternalRates = own && standard is null,
            CrudeRate = crude,
        };
    }

    public AnalysisResult Run(AnalysisInput input)
    {
        var joined = Standard is null ? null : new JoinedStandard(Standard, input.Data.Table, Scope);
        var layout = joined?.Layout ?? new(input.Data.Table, Scope);
        if (Standard is not null || InternalRates || CrudeRate is null)
        {
            layout.RequirePersonTime("indirect");
        }

        CheckRates(layout, joined);
        var rows = new List<ResultRow>();
        foreach (var outcome in joined is null && !InternalRates ? SmrAnalysis.WithExpected(layout) : layout.Outcomes)
        {
            input.Cancellation.ThrowIfCancellationRequested();
            var own = layout.For(outcome);
            var theirs = joined?.Events(outcome.Name);
            var pooled = InternalRates ? new PooledRates(own).Of(outcome) : default;
            var events = pooled.Events ?? own.Sum(outcome.Events);
            var expected = pooled.Expected ?? (theirs is null ? own.Sum(outcome.Expected!) : null);
            var crude = CrudeRate ?? Options.Per * (theirs is null ? expected!.Sum() / own.Times.Sum() : theirs.Sum() / joined!.Sizes.Sum());
            for (var group = 0; group < own.By.Count; group++)
            {
                var row = own.Compare(outcome.Name, group, events, expected).Whole;
                RateEstimate? fromStandard = theirs is null ? null : ObservedAndExpected.From(own.Part(own.Times, group), theirs, joined!.Sizes);
                rows.AddRange(
                    Figures(
                        row with
                        {
                            Expected = fromStandard?.Value ?? row.Expected,
                        },
                        crude,
                        Standard?.EventsAreCounts == true ? fromStandard?.Variance : null
                    )
                );
            }
        }

        var rates = Standard?.Description ?? (InternalRates ? "the whole study" : "the reference population");
        var crudeWords =
            CrudeRate is { } given ? $"a crude rate of {Wording.Number(given)}"
            : Standard is not null || InternalRates ? "its crude rate over the same strata"
            : "the rate expected in the whole study";
        var ratio = Scope.Words.Ratio(rows.Select(row => row.Outcome)).Initials;
        var methods =
            $"Each rate per {Options.PerTime} is the {ratio} against the rates of {rates}"
            + (Scope.Strata.Count == 0 ? "" : $" by {Scope.StrataWords}")
            + $", times {crudeWords}, with {Options.LimitsInWords()} for a Poisson count.";
        return layout.Result("Indirectly standardised rates" + Scope.ByWords, methods, rows, Options) with
        {
            Denominator = InternalRates ? row => new(row.Outcome) : null,
        };
    }

    private void CheckRates(Layout layout, JoinedStandard? joined)
    {
        var times = layout.ByStratum(layout.Times);
        if (Enumerable.Range(0, times.Length).Where(j => times[j] > 0 && joined?.Sizes[j] == 0).ToList() is [var first, ..])
        {
            throw Scope.Fault(
                $"{Standard!.Name} has no population, and so no rate, for {layout.Strata.Name(first)}",
                "Give it one, or use wider bands."
            );
        }
    }

    private IEnumerable<ResultRow> Figures(ResultRow group, double crude, double? varianceOfExpected)
    {
        var smr = CountFigures.Smr(group, Options).ToList();
        if (group.Expected > 0 && varianceOfExpected is { } variance)
        {
            smr.Add(CountFigures.SmrWithUncertainStandard(group, variance, Options.Level));
        }

        var first = smr[0];
        var rate = group.As(Measures.IndirectRate, Methods.IndirectRate) with
        {
            Notes = first.Notes,
            Estimate = first.Estimate * crude,
            Se = first.Se * crude,
            Lower = first.Lower * crude,
            Upper = first.Upper * crude,
        };
        return smr.Prepend(rate);
    }
}
