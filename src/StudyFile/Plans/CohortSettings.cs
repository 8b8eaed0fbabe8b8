using System.Globalization;
using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>Reads <c>[cohort]</c>, <c>[time]</c>, <c>[strata]</c> and <c>[scales]</c>, and gathers the rest of a <see cref="CohortPlan"/>.</summary>
internal static class CohortSettings
{
    public static CohortPlan Read(Section study, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        var cohort = study.ChildOrEmpty("cohort");
        var birth = cohort.Text("birth");
        var entry = ReadMoment(cohort, "entry");
        var exit = ReadMoment(cohort, "exit");
        var scales = study.Children("scales").Select(ReadScale).ToList();
        string?[] timeColumns = [birth, .. entry.Columns, .. exit.Columns, .. scales.Select(scale => scale.OriginColumn)];
        var plan = new CohortPlan
        {
            Source = SourceSettings.Read(cohort, supplied),
            Id = cohort.Text("id"),
            Birth = birth,
            Entry = entry,
            Exit = exit,
            EntryDelay = cohort.Has("entry_delay") ? cohort.Number("entry_delay", 0, years => years is >= 0 and <= 200, "0 to 200 years") : 0,
            Episodes = cohort.Flag("episodes"),
            MaxRejects = ReadRejectLimit(cohort),
            ShardByFile = cohort.Has("shard_by") ? cohort.Choice("shard_by", "id", "file") == "file" : null,
            Time = ReadTime(study.ChildOrEmpty("time")),
            Keep = cohort.Child("keep") is { } keep ? [.. keep.Keys.Select(column => ReadFilter(keep, column, timeColumns))] : [],
            Strata =
            [
                .. cohort.Texts("strata").Select(column => new StratumPlan(column, column)),
                .. study.Children("strata").Select(section => ReadStratum(section, timeColumns)),
            ],
            Scales = scales,
            Exposures = [.. study.Children("exposures").Select(section => HistorySettings.ReadExposure(section, supplied))],
            Categories = [.. study.Children("categories").Select(section => HistorySettings.ReadCategory(section, supplied))],
            Outcomes = [.. study.Children("outcomes").Select(section => OutcomeSettings.Read(section, supplied))],
        };
        CohortChecks.Check(study, plan);
        return plan;
    }

    private static Moment ReadMoment(Section cohort, string key)
    {
        cohort.Require(key, $"\"{key}_date\"");
        if (cohort.Raw(key)?.Value is SettingTable)
        {
            var parts = cohort.Child(key)!;
            return new(parts.Text("date") is { } date ? [date] : [], [], parts.RequiredText("age", $"age_at_{key}"));
        }

        var items = cohort.Items(key).Select(item => item.Value).ToList();
        if (cohort.Has(key) && (items.Count == 0 || items.Any(item => item is not (string or DateOnly or double))))
        {
            cohort.Fail(
                key,
                $"cohort.{key} is neither a column nor a list of columns and dates",
                $"Write {key} = \"column\", {key} = [\"column\", 1990-01-01] or {key} = {{ age = \"column\" }}."
            );
        }

        return new(
            [.. items.OfType<string>().Select(column => column.Trim())],
            [.. items.OfType<DateOnly>().Select(date => Days.ToYear(Days.Of(date))), .. items.OfType<double>()],
            null
        );
    }

    private static RejectLimit ReadRejectLimit(Section cohort)
    {
        const string key = "max_rejects";
        if (cohort.Raw(key)?.Value is not string text)
        {
            return new(
                cohort.Number(key, 0, count => count >= 0 && double.IsInteger(count), "whole and not negative, or a share such as \"0.1%\""),
                Percent: false
            );
        }

        if (
            text.Trim() is [.. var number, '%']
            && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var percent)
            && percent is >= 0 and <= 100
        )
        {
            return new(percent, Percent: true);
        }

        cohort.Fail(key, $"cohort.{key} is {Wording.Quote(text)}", "Give a count without quotes, or a share such as \"0.1%\".");
        return default;
    }

    private static TimeRules ReadTime(Section time)
    {
        var rules = new TimeRules
        {
            TrueAnniversaries = time.Choice("anniversaries", "calendar", "365.25") == "calendar",
            LeapBirthdayInFebruary = time.Choice("leap_birthday", "march-1", "february-28") == "february-28",
            CountExitDay = time.Flag("count_exit_day"),
            Start = OneNumber(time, "start") ?? double.NegativeInfinity,
            End = OneNumber(time, "end") ?? double.PositiveInfinity,
            Allocation = time.Choice("allocation", "exact", "integer", "annual") switch
            {
                "integer" => Allocation.Integer,
                "annual" => Allocation.Annual,
                _ => Allocation.Exact,
            },
        };
        if (rules.Start >= rules.End)
        {
            time.Fail("end", "time.end is not after time.start", "The study window runs from start up to, and not including, end.");
        }

        return rules;
    }

    private static double? OneNumber(Section section, string key)
    {
        if (section.Raw(key)?.Value is null or double or DateOnly)
        {
            return section.Numbers(key) is [var value] ? value : null;
        }

        section.Fail(key, $"{section.KeyPath(key)} is neither a date nor a number", "Write it without quotes, such as 1978-01-01.");
        return null;
    }

    private static Filter ReadFilter(Section keep, string column, string?[] timeColumns)
    {
        if (keep.Raw(column)?.Value is not SettingTable)
        {
            if (keep.Items(column).Count == 0)
            {
                keep.Fail(column, $"{keep.KeyPath(column)} lists no values, so it would keep no record", "List the values to keep.");
            }

            return new(column, keep.Texts(column), default, IsTime: false);
        }

        var range = keep.Child(column)!;
        var from = OneNumber(range, "from");
        var to = OneNumber(range, "to");
        if ((from is null && to is null) || from >= to)
        {
            keep.Fail(column, $"{range.Path} is no range", "Give from, to or both, with from the smaller; to itself is left out.");
        }

        var isTime = IsOneOf(column, timeColumns) || HasDates(range, "from") || HasDates(range, "to");
        return new(column, [], new(from ?? double.NegativeInfinity, to ?? double.PositiveInfinity), isTime);
    }

    private static StratumPlan ReadStratum(Section section, string?[] timeColumns)
    {
        var column = section.RequiredText("column", "born");
        var isTime =
            IsOneOf(column, timeColumns)
            || HasDates(section, "breaks")
            || (section.Raw("breaks")?.Value is SettingTable && HasDates(section.Child("breaks")!, "from"));
        return new(section.Name, column, BandingSettings.Read(section), isTime);
    }

    private static ScalePlan ReadScale(Section section)
    {
        var scale = new ScalePlan(section.Name, section.RequiredText("origin", ScalePlan.Birth), BandingSettings.Read(section), section.Flag("mean"));
        if (scale.Origin != ScalePlan.Calendar && HasDates(section, "breaks"))
        {
            section.Fail(
                "breaks",
                $"{section.KeyPath("breaks")} has dates, but the scale counts years since {Wording.Quote(scale.Origin)}",
                "Give years, or set origin = \"calendar\"."
            );
        }

        return scale;
    }

    private static bool HasDates(Section section, string key) => section.Items(key).Any(item => item.Value is DateOnly);

    private static bool IsOneOf(string column, string?[] columns) => columns.Contains(column, StringComparer.OrdinalIgnoreCase);
}
