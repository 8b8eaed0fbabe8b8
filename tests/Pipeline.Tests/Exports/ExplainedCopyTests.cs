using AtRisk.Pipeline;

namespace AtRisk.Tests;

public sealed class ExplainedCopyTests
{
    [Fact]
    public void A_person_whose_row_is_copied_is_explained_as_the_table_has_them_and_one_whose_rows_differ_is_not()
    {
        const string rows = "1,1950,2000,2004,D|1,1950,2000,2004,D|2,1950,2000,2004,D|2,1950,2000,2005,D";
        using var study = new SmallStudy(SmallStudy.Years, SmallStudy.Header + rows);
        var plan = study.Plan("cohort.max_rejects=3");

        Assert.Equal(4, Assert.Single(Explanation.Of(plan, new(), "1").Segments).Years);
        Assert.Throws<BadDataException>(() => Explanation.Of(plan, new(), "2"));
    }
}
