using AtRisk.Aggregate;
using AtRisk.Pipeline;

namespace AtRisk.Tests;

public sealed class DiffTests
{
    [Theory]
    [InlineData("fall", "person_years=7%", false)]
    [InlineData("fall", "person_years=6.9%", true)]
    [InlineData("rise", "person_years=0", false)]
    [InlineData("change", "person_years=69", true)]
    [InlineData("fall", "1%", true)]
    [InlineData("rise", "events=50%", true)]
    [InlineData("rise", "events.lung=50%", false)]
    [InlineData("rise", "rejected=1000%", true)]
    [InlineData("rise", "rejected=2", false)]
    [InlineData("change", "records=0", false)]
    [InlineData("change", "estimates.smr=25%", false)]
    [InlineData("change", "estimates=25%", true)]
    public void A_threshold_is_passed_only_by_more_than_its_limit_in_its_direction(string direction, string limit, bool passed) =>
        Assert.Equal(passed, Threshold.Parse("--max", Enum.Parse<Direction>(direction, ignoreCase: true), limit).PassedBy(ByHand()).Any());

    [Theory]
    [InlineData("person_year=1%")]
    [InlineData("events.lugn=1%")]
    [InlineData("events=-1%")]
    [InlineData("events=many")]
    [InlineData("1")]
    public void A_threshold_that_could_never_apply_is_an_error(string limit) =>
        Assert.Throws<BadStudyException>(() => Threshold.Parse("--max", Direction.Fall, limit).PassedBy(ByHand()));

    [Fact]
    public void The_largest_change_comes_first()
    {
        var parts = ByHand().Parts.ToDictionary(part => part.Title, part => part.Changes.Select(ComparisonText.Describe));

        Assert.Equal(
            [
                "rare, total: 1 -> 2 (+100.00%)",
                "rare, tabulated: 1 -> 2 (+100.00%)",
                "lung, total: 100 -> 110 (+10.00%)",
                "lung, tabulated: 100 -> 110 (+10.00%)",
            ],
            parts["Events"]
        );
        Assert.Equal(["b: 2 -> 1.5 (-25.00%)", "a: 10 -> 11 (+10.00%)", "c: 3 -> none (gone)"], parts["Estimates"]);
    }

    [Fact]
    public void The_program_tells_what_changed_and_exits_4_past_a_threshold()
    {
        using var study = new NightlyStudy();
        study.Run("old");
        study.Scratch.Write("cohort.csv", NightlyStudy.CohortHeader + NightlyStudy.Persons(1, 150));
        study.Scratch.Write("jobs.csv", NightlyStudy.Jobs(1, 150));
        study.Run("new", "exposures.dose.lag=3");

        Assert.StartsWith("No changes", Atrisk.Run(study.Root, "diff", "old", "old", "--max-change", "0").Exits(0).Output);
        var held = Atrisk.Run(study.Root, "diff", "old", "new", "--max-fall", "records=20%", "--max-rise", "events=1%").Exits(4);
        Assert.All(["exposures.dose.lag: 2 -> 3", "cohort.csv: changed", "smr, death, dose=", "sex=F"], text => Assert.Contains(text, held.Output));
        Assert.Contains("read: 200 -> 150 (-25.00%)", held.Error);
        Assert.DoesNotContain("--max-rise", held.Error);
    }

    private static Comparison ByHand() =>
        new(
            Run(
                years: 1000,
                lung: 100,
                rare: 1,
                rejected: 0,
                new("a", 10, "estimates.smr"),
                new("b", 2, "estimates.smr"),
                new("c", 3, "estimates.model")
            ),
            Run(years: 930, lung: 110, rare: 2, rejected: 2, new("a", 11, "estimates.smr"), new("b", 1.5, "estimates.smr"))
        );

    private static PastRun Run(double years, long lung, long rare, long rejected, params Figure[] estimates)
    {
        var data = SmallTable.Stored();
        var provenance = data.Provenance;
        var ledger = new Ledger
        {
            Read = 50,
            Used = 40,
            Rejected = rejected,
            PersonYears = new(years, years, 0),
            Events = [("lung", new(lung, lung, 0)), ("rare", new(rare, rare, 0))],
        };
        return new(data with { Ledger = ledger }, provenance, estimates);
    }
}
