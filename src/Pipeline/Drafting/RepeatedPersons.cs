namespace AtRisk.Pipeline;

/// <summary>Tells whether a file of persons has several rows for some of them, such as one for each visit.</summary>
internal static class RepeatedPersons
{
    /// <summary>The column whose repeats are one person's rows; null when each row seems to be a person.</summary>
    public static SampledColumn? Key(SampledFile file, SampledColumn? id, FollowUpDraft times, SampledColumn? sex)
    {
        if (id is not null)
        {
            // A code for "not known" repeats too, but on persons who differ.
            SampledColumn[] lifelong = [.. new[] { times.Birth, sex }.OfType<SampledColumn>()];
            return !id.IsUnique && lifelong.All(column => ShareAlike(id, column) > 0.5) ? id : null;
        }

        // An id of an unusual name comes early, and each of its values goes with one end of follow-up.
        return file
            .Free.Intersect(file.Columns.Take(2))
            .FirstOrDefault(column =>
                times.End is { Values.Count: > 2 } end
                && !column.HoldsDates
                && !column.IsNamed([.. UsualNames.Length, .. UsualNames.Age, .. UsualNames.Period])
                && column.Numbers.All(double.IsInteger)
                && !column.HasGaps
                && column.Values.Count < 0.9 * column.Texts.Count
                && ShareAlike(column, end) == 1
            );
    }

    /// <summary>Of the values of a key that repeat, the share whose rows agree in another column.</summary>
    private static double ShareAlike(SampledColumn key, SampledColumn other) =>
        key
            .Texts.Zip(other.Texts)
            .Where(row => row.First.Length > 0)
            .GroupBy(row => row.First, row => row.Second)
            .Where(rows => rows.Count() > 1)
            .Average(rows => rows.Distinct().Count() == 1 ? 1.0 : 0);
}
