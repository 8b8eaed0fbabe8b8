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

    [Theory]
    [InlineData("the-second-long-pseudonym,1951,1950,1", "the-second-long-pseudonym", 10)]
    [InlineData("a-long-pseudonym-of-nobody,1951,1952,1", "a-long-pseudonym-of-nobody", 30)]
    public void A_linked_row_that_is_left_out_is_named_by_its_own_long_id(string job, string id, double years)
    {
        const string Dose =
            "exposures.dose = { file = 'jobs.csv', id = 'id', start = 'from', end = 'to', level = 'level', breaks = [0, inf], date_format = 'years' }";
        const string Persons = "the-first-long-pseudonym,1900,1950,1960,D|the-second-long-pseudonym,1900,1950,1970,D|9,1900,1950,1950,D";
        using var study = new SmallStudy(SmallStudy.Years + Dose, SmallStudy.Header + Persons, ("jobs.csv", "id,from,to,level|" + job));

        var made = study.Run("cohort.max_rejects=1");
        Assert.Equal(id, Assert.Single(made.Rejects).Problem.Id);
        Assert.Equal(years, made.Data.Table.PersonYears.Sum(), 1e-9);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 1 << 24)]
    public void A_lone_file_in_no_order_has_each_person_once(bool repeats, long memory)
    {
        // Over two megabytes, so that the copy is in another thread's batch.
        var ids = Enumerable.Range(0, 50_000).Select(k => $"{k * 7919 % 50_000}-of-a-long-pseudonym").ToList();
        var rows = ids.Concat(repeats ? [ids[3]] : []).Select(id => $"{id},1900,1950,1951,D");
        using var study = new SmallStudy(SmallStudy.Years, SmallStudy.Header + string.Join('|', rows));

        var made = Tabulator.Run(study.Plan("cohort.max_rejects=1"), new() { Threads = 3, SortingMemory = memory });
        Assert.Equal(repeats ? [ids[3]] : [], made.Rejects.Select(reject => reject.Problem.Id));
        Assert.Equal(50_000, made.Data.Table.PersonYears.Sum(), 1e-9);
    }
}
