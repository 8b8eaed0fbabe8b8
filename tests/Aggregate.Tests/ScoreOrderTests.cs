using AtRisk.Lexis;

namespace AtRisk.Aggregate.Tests;

public sealed class ScoreOrderTests
{
    [Theory]
    [InlineData(20, 0, 5, true)]
    [InlineData(0, 5, 20, false)]
    [InlineData(20, 5, 0, false)]
    public void Scores_that_suit_the_alphabet_are_not_paired_with_the_codes_of_value_labels(double first, double second, double third, bool isDoubted)
    {
        // By the alphabet the levels would be heavy, light, moderate.
        string[] labels = ["light", "moderate", "heavy"];
        var variable = new Variable("smoking", VariableKind.Stratum, labels, null, [0, 1, 2])
        {
            StoredCodes = new(labels.Select((label, code) => (label, Wording.Number(code)))),
        };
        Assert.Equal(isDoubted, LevelOrder.DoubtAboutScores(variable, [first, second, third]) is not null);
    }
}
