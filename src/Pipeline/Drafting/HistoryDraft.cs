using System.Globalization;
using AtRisk.Ingest;

namespace AtRisk.Pipeline;

/// <summary>Drafts the section for a file with dated rows for each person: spells or doses of an exposure, or events.</summary>
internal sealed class HistoryDraft
{
    private const int MostPersons = 50_000;

    private readonly SampledFile file;
    private readonly SampledColumn? id;
    private readonly SampledColumn start;
    private readonly SampledColumn? end;
    private readonly SampledColumn? figure;
    private readonly SampledColumn? supply;
    private readonly SampledColumn? code;
    private readonly bool amounts;
    private readonly bool byYear;
    private readonly bool measured;

    public HistoryDraft(SampledFile file, SampledColumn? cohortId, DraftText draft)
    {
        this.file = file;
        id = file.Take(file.Columns.FirstOrDefault(column => column.Key == cohortId?.Key)) ?? file.Take(UsualNames.Id);
        var named = file.Take(UsualNames.Start, file.IsTime);
        end = file.Take(UsualNames.End, column => file.IsTime(column) && file.Columns.Count(file.IsTime) > 1);
        byYear = !file.Columns.Any(file.IsTime);
        start = named ?? file.Take(byYear ? YearOf(file) : file.Free.Where(file.IsTime).MinBy(column => column.TypicalYear))!;
        end ??= file.Take(file.Free.FirstOrDefault(file.IsTime));
        supply = end is null ? file.Take(UsualNames.Supply, column => column.IsNumeric) : null;
        code = end is null ? file.Take([.. UsualNames.Site, "atc", "drug", "kind", "type", "test"], column => column.Values.Count > 1) : null;
        code ??= end is null ? file.Take(file.Free.FirstOrDefault(column => column.HoldsIcd)) : null;
        figure = supply is not null
            ? null
            : file.Take([.. UsualNames.Level, .. UsualNames.Amount, .. UsualNames.Measurement], column => column.IsNumeric)
                ?? file.Take(
                    file.Free.FirstOrDefault(column =>
                        (end is not null || byYear)
                        && column.IsNumeric
                        && !column.IsNamed([.. UsualNames.Id, "job", "code", "dept", "department", "spell"])
                    )
                );
        measured = end is null && !byYear && figure?.IsNamed(UsualNames.Amount) == false;
        amounts = figure is not null && !measured && (end is null || (figure.IsNamed(UsualNames.Amount) && !figure.IsNamed(UsualNames.Level)));
        Name = draft.NewName(
            IsExposure
                ? (figure is null || figure.IsNamed(UsualNames.Level) ? "exposure" : figure.Key)
                : Path.GetFileName(file.Name).Split('.')[0]
        );
    }

    public string Name { get; }

    /// <summary>False for a file of events.</summary>
    public bool IsExposure => (end ?? figure ?? supply) is not null || byYear;

    /// <summary>Whether a file without dates has a figure for each of a person's calendar years.</summary>
    public static bool IsYearly(SampledFile file) => file.Find(UsualNames.Id) is { IsUnique: false } && YearOf(file) is not null;

    public void Write(DraftText draft)
    {
        var section = $"{(IsExposure ? "exposures" : "outcomes")}.{Name}";
        draft.Section(section);
        draft.File(file, hasTimes: true);
        if (id is null)
        {
            draft.Ask("id", "\"id\"", "the column that names the person");
        }
        else
        {
            draft.Guess("id", id);
        }

        draft.Guess(!IsExposure ? "date" : byYear ? "during" : "start", start, IsExposure || code is not null ? null : "every row is an event");
        if (code is not null)
        {
            // Diagnoses, drugs or tests of all kinds together are nobody's outcome or exposure.
            if (!IsExposure)
            {
                List<string> others = [.. file.Free.Where(column => column.HoldsIcd).ToList().Select(column => file.Take(column)!.Name)];
                if (others.Count > 0)
                {
                    draft.Offer("column", DraftText.List([code.Name, .. others]), "in place of the next line, to count any mention");
                }

                draft.Guess("column", code);
            }

            draft.Demand(IsExposure ? $"keep.{DraftText.Key(code.Name)}" : "icd", $"list the codes that count, of {code.ValuesInWords}");
        }

        if (IsExposure)
        {
            WriteExposure(draft);
        }
        else
        {
            draft.Offer("first_ever", "true", "for incidence; or washout_days = 30 for episodes that recur");
        }

        draft.Rest(file, section);
    }

    private static SampledColumn? YearOf(SampledFile file) => file.Find(UsualNames.Period, column => column.HoldsYears);

    private void WriteExposure(DraftText draft)
    {
        if (supply is not null)
        {
            draft.Guess("end", DraftText.Table([("after", DraftText.Quote(supply.Name)), ("unit", "\"days\"")]), "days of supply");
            draft.Guess("metric", "\"current\"", "or duration, time_since_last");
            draft.Guess("overlap", "\"max\"", "an early refill adds no days");
            draft.Set("breaks", "[0, 1, inf]");
            draft.Set("labels", "[\"off\", \"on\"]");
            return;
        }

        if (measured)
        {
            draft.Guess("until_next", "true", "each value holds until the person's next");
            draft.Guess("level", figure!);
            draft.Set("metric", "\"current\"");
            var quartiles = Enumerable
                .Range(1, 3)
                .Select(quarter => Rounded(figure!.Numbers[figure.Numbers.Count * quarter / 4]))
                .Where(value => value > 0);
            draft.Guess("breaks", DraftText.Numbers([0, .. quartiles.Distinct(), double.PositiveInfinity]), "near the quartiles");
            draft.Guess("before_first", "\"unknown\"", "time before a person's first value is left out; say zero if the level was 0 then");
            return;
        }

        if (end is not null)
        {
            draft.Guess("end", end, "the day after the spell; if it is the last day, add count_end_day = true");
        }

        if (end is { HasGaps: true } && !amounts)
        {
            draft.Guess("ongoing", "true", "an empty end means that the spell goes on");
        }

        if (figure is not null)
        {
            draft.Guess(
                amounts ? "amount" : "level",
                figure,
                amounts ? "a total for the row; say level for an intensity" : "an intensity; say amount for a total over the spell"
            );
        }

        draft.Guess("metric", figure is null ? "\"duration\"" : "\"cumulative\"", "or current, peak, average, time_since_first, time_since_last");
        draft.Offer("lag", "10", "years");
        draft.Guess("breaks", DraftText.Numbers([0, .. Quartiles(), double.PositiveInfinity]), "near the quartiles of the persons' totals");
        draft.Offer("overlap", "\"sum\"", "or \"max\", if a person's spells may overlap");
    }

    private IEnumerable<double> Quartiles()
    {
        if (id is null || file.UsesDayNumbers)
        {
            return [1];
        }

        List<ColumnRequest> requests =
        [
            SampledFile.Request(id.Name, ColumnKind.Id),
            SampledFile.TimeRequest(start),
            SampledFile.TimeRequest(end ?? start),
        ];
        requests.AddRange(figure is null ? [] : [SampledFile.Request(figure.Name, ColumnKind.Number)]);
        var totals = new Dictionary<IdKey, double>();
        file.TryScan(requests, batch =>
        {
            for (var row = 0; row < batch.Count; row++)
            {
                var years = amounts ? 1 : SampledFile.Year(batch, 2, row) - SampledFile.Year(batch, 1, row);
                var dose = years * (figure is null ? 1 : batch.Numbers(3)[row]);
                if (!batch.Bad[row] && dose > 0 && (totals.Count < MostPersons || totals.ContainsKey(batch.Ids[row])))
                {
                    totals[batch.Ids[row]] = totals.GetValueOrDefault(batch.Ids[row]) + dose;
                }
            }

            return true;
        });
        List<double> sorted = [.. totals.Values.Order()];
        return sorted.Count == 0 ? [1] : Enumerable.Range(1, 3).Select(quarter => Rounded(sorted[sorted.Count * quarter / 4])).Distinct();
    }

    private static double Rounded(double value) => double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
