using System.IO.Hashing;
using System.Text;
using AtRisk.Aggregate;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>States what a cohort's table means, for <see cref="Tabulation.Definition"/>. A setting that is off has no entry.</summary>
internal static class TableDefinition
{
    public static List<(string Key, string Value)> Of(CohortInputs inputs)
    {
        var plan = inputs.Plan;
        var time = inputs.Plan.Time;
        var clock = inputs.Time.Clock;
        var entries = new List<(string, string)>();
        Add("time.unit", !plan.HasCalendar ? "elapsed" : clock.CountsDays ? "dates" : "years");
        Add(
            "time.anniversaries",
            !clock.CountsDays ? null
                : time.TrueAnniversaries ? "calendar"
                : "365.25"
        );
        Add(
            "time.leap_birthday",
            inputs.Time.Anniversaries is null ? null
                : time.LeapBirthdayInFebruary ? "february-28"
                : "march-1"
        );
        Add("time.count_exit_day", time.CountExitDay ? "true" : "false");
        Add("time.start", Instant(time.Start));
        Add("time.end", Instant(time.End));
        Add("time.allocation", time.Allocation.ToString().ToLowerInvariant());
        Add("cohort.entry", plan.Entry.Dates.Count > 0 ? Instant(plan.Entry.Dates.Max()) : null);
        Add("cohort.exit", plan.Exit.Dates.Count > 0 ? Instant(plan.Exit.Dates.Min()) : null);
        Add("cohort.entry_delay", plan.EntryDelay > 0 ? Wording.Number(plan.EntryDelay) : null);
        Add("cohort.strata", Texts(plan.Strata.Select(stratum => stratum.Name)));
        Add("cohort.overlap", plan.MergesOverlaps ? "merge" : null);
        foreach (var (key, spec) in plan.RecordTimes.Where(own => own.Time is TimeSpec.ByLevel).Select(own => (own.Key, (TimeSpec.ByLevel)own.Time)))
        {
            Add($"{key}.by.{spec.Column}", Set(spec.Dates.Select(date => $"{date.Level} {Instant(date.Year)}")));
        }

        foreach (var source in plan.LinkedFiles.Select(file => file.Source).Prepend(plan.Source))
        {
            entries.AddRange(source.Keep.Select(filter => ($"{source.Section}.keep.{filter.Column}", filter.Kept)));
        }

        foreach (var stratum in plan.Strata.Where(stratum => stratum.Banding is not null))
        {
            AddBands($"strata.{stratum.Name}", stratum.Banding!, mean: false);
        }

        foreach (var scale in plan.Scales)
        {
            Add($"scales.{scale.Name}.origin", scale.Origin);
            AddBands($"scales.{scale.Name}", scale.Banding, scale.Mean);
        }

        foreach (var exposure in plan.Exposures)
        {
            var key = $"exposures.{exposure.Name}";
            var rule = exposure.Rule;
            Add(key + ".metric", rule.Metric.Key);
            Add(
                key + ".measure",
                exposure.Matrix is not null ? "matrix"
                    : rule.Amounts ? "amount"
                    : exposure.Column is null ? "time"
                    : "level"
            );
            Add(key + ".matrix", inputs.Matrices.TryGetValue(exposure.Name, out var matrix) ? Digest(matrix.Lines) : null);
            Add(key + ".lag", Texts(exposure.Lags.Select(Wording.Number)));
            Add(key + ".window", rule.Window is { } window ? Wording.Number(window) : null);
            Add(key + ".overlap", rule.Overlap == Overlap.Error ? null : HistorySettings.Overlaps[(int)rule.Overlap]);
            Add(key + ".before_first", rule.UnknownAtFirst ? "unknown" : null);
            AddSpells(key, exposure.Spells);
            AddBands(key, exposure.Banding, exposure.Mean);
        }

        foreach (var category in plan.Categories)
        {
            Add($"categories.{category.Name}.lag", Wording.Number(category.Lag));
            Add($"categories.{category.Name}.gap", category.Gap);
            AddSpells($"categories.{category.Name}", category.Spells);
        }

        void AddSpells(string key, SpellFile spells)
        {
            Add(key + ".count_end_day", spells.CountEndDay ? "true" : null);
            Add(key + ".until_next", spells.UntilNext ? "true" : null);
            Add(key + ".at_ages", spells.AtAges?.Label());
        }

        foreach (var outcome in plan.Outcomes)
        {
            var key = $"outcomes.{outcome.Name}";
            Add(key + ".at", outcome.Date is null ? "exit" : "date");
            Add(key + ".values", Set(outcome.Values) ?? Set(outcome.Map?.Status?.Values ?? []));
            Add(key + ".icd", Set(outcome.Icd));
            Add(key + ".match_case", outcome.MatchCase == true ? "true" : null);
            Add(key + ".map", inputs.Maps.TryGetValue(outcome.Name, out var map) ? Digest(map.Lines) : null);
            Add(key + ".unmapped", outcome.Map?.Unmapped);
            Add(key + ".ends_follow_up", outcome.EndsFollowUp > 0 ? Wording.Number(outcome.EndsFollowUp) : null);
            Add(key + ".first_ever", outcome.WashoutDays is double.PositiveInfinity ? "true" : null);
            Add(key + ".washout_days", outcome.WashoutDays is < double.PositiveInfinity and { } days ? Wording.Number(days) : null);
        }

        Add("reference.match", Texts(inputs.Reference?.Keys.Select(key => key.Variable) ?? []));
        Add("reference.rates", inputs.Reference?.Digest);
        Add(
            "reference.beyond",
            inputs.ReferencePlan is null ? null
                : inputs.ReferencePlan.ReuseEdges ? "nearest"
                : "error"
        );
        return entries;

        void Add(string key, string? value) => entries.AddRange(value is null ? [] : [(key, value)]);

        void AddBands(string key, Banding banding, bool mean)
        {
            Add(key + ".breaks", Texts(banding.Breaks.Distinct().Select(Wording.Number)));
            Add(key + ".unexposed_band", banding.Breaks.Distinct().Count() < banding.Breaks.Count ? "true" : null);
            Add(key + ".labels", banding.Labels.SequenceEqual(Band.Labels(banding.Bands)) ? null : Texts(banding.Labels));
            Add(key + ".mean", mean ? "true" : null);
        }

        string? Instant(double year) =>
            !double.IsFinite(year) ? null
            : clock.Covers(clock.FromYear(year)) ? clock.Format(clock.FromYear(year))
            : Wording.Number(year);
    }

    public static TableReadings ReadingsOf(CohortInputs inputs, IEnumerable<EventReader> events)
    {
        var linked = inputs
            .Plan.LinkedFiles.Select(file => (file.Source.Section, file.Times, Table: inputs.Tables[inputs.TableOf(file.Source, file.Id)]))
            .ToList();
        return new(
            [("cohort", [.. inputs.Tables[0].Table.Columns]), .. linked.Select(file => (file.Section, file.Table.Table.Columns.ToList()))],
            [.. events.Select(reader => ($"outcomes.{reader.Plan.Name}", reader.Codes.Columns.ConvertAll(column => column.Name)))],
            [
                .. from file in linked
                from during in file.Times.OfType<TimeSpec.OfPeriod>().Take(1)
                select (file.Section, file.Table.PeriodsIn(during).Labels),
            ]
        );
    }

    private static string? Texts(IEnumerable<string> texts) => string.Join(", ", texts) is { Length: > 0 } joined ? joined : null;

    private static string? Set(IEnumerable<string> texts) => Texts(texts.Order(NaturalOrder.Instance));

    private static string Digest(IEnumerable<string> lines) =>
        Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(string.Join('\n', lines))));
}
