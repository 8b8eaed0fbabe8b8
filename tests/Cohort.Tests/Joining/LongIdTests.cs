using AtRisk.Tests;

namespace AtRisk.Cohort.Tests;

public sealed class LongIdTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    public void A_repeat_is_found_and_named_among_ids_of_many_lengths(int shortest)
    {
        // Enough that many share the first bytes of their hash, and ever longer, so that the first one's text is moved.
        var ids = Enumerable.Range(0, 3000).Select(k => $"p{k}".PadRight(shortest + (k / 50), 'x')).ToList();
        var rows = ids.Append(ids[900]).Select((id, k) => $"{id},1900,1950,{1951 + (k / 3000)},D");
        using var study = new SmallStudy(SmallStudy.Years, SmallStudy.Header + string.Join('|', rows));

        Assert.Contains($"id \"{ids[900]}\" is also at persons.csv, line 902", study.Refusal(), StringComparison.Ordinal);
        Assert.Equal(2999, study.Tabulate("cohort.max_rejects=2").Table.PersonYears.Sum(), 1e-9);
    }
}
