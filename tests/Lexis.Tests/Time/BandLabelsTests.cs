namespace AtRisk.Lexis.Tests;

public sealed class BandLabelsTests
{
    [Theory]
    [InlineData("40-49|50-59|60+", "[40,50) [50,60) [60,Inf)")]
    [InlineData("40-45|45-50", "[40,45) [45,50)")]
    [InlineData("0-1|1-2|2-3|3-5", "[0,1) [1,2) [2,3) [3,5)")]
    [InlineData("0-1|1-4|5-9|10-14", "[0,1) [1,5) [5,10) [10,15)")]
    [InlineData("0|1-4|5-9|110+", "[0,1) [1,5) [5,10) [110,Inf)")]
    [InlineData("< 1 year|1 year|2 years|100+ years", "[0,1) [1,2) [2,3) [100,Inf)")]
    [InlineData("1|1-4|5-14|85+", "[0,1) [1,5) [5,15) [85,Inf)")]
    [InlineData("Under 15|15 to 24|85 and over", "[0,15) [15,25) [85,Inf)")]
    [InlineData("Y_LT5|Y5-9|Y_GE10", "[0,5) [5,10) [10,Inf)")]
    [InlineData("[15,20)|[85, Inf)|(-Inf,0)", "[15,20) [85,Inf) (-Inf,0)")]
    [InlineData("0-4.9|5-9.9", "[0,5) [5,10)")]
    [InlineData("0-0.5|0.5-2.5", "[0,0.5) [0.5,2.5)")]
    [InlineData("80-84|>84", "[80,85) [85,Inf)")]
    [InlineData("80-84|>85", "[80,85) [85,Inf)")]
    [InlineData("<=39|40-<50|50-", "[0,40) [40,50) [50,Inf)")]
    [InlineData("<1950|1950-54|1955-9|1995-04", "(-Inf,1950) [1950,1955) [1955,1960) [1995,2005)")]
    [InlineData("40\u201344|45\u201349", "[40,45) [45,50)")]
    public void Labels_are_read_by_their_neighbours(string labels, string bands) => Assert.Equal(bands, Read(labels, LabelScale.Ages));

    [Fact]
    public void A_gap_between_ranges_stays_a_gap() => Assert.Equal("[40,45) [50,55)", Read("40-44|50-54", LabelScale.Ages));

    [Fact]
    public void The_top_lower_bound_of_ages_is_open() => Assert.Equal("[5,Inf) [0,1) [1,5)", Read("5|0|1", LabelScale.Ages));

    [Theory]
    [InlineData("1950|1960|1965", "[1950,1960) [1960,1965) [1965,1970)")]
    [InlineData("1950", "[1950,1951)")]
    [InlineData("2021|2022 (provisional)", "[2021,2022) [2022,2023)")]
    [InlineData("1950-01-01|1955-01-01", "[1950,1955) [1955,1960)")]
    public void The_last_period_is_as_wide_as_the_one_before(string labels, string bands) => Assert.Equal(bands, Read(labels, LabelScale.Periods));

    [Theory]
    [InlineData("Total")]
    [InlineData("Not Stated")]
    [InlineData("")]
    [InlineData("05-Sep")]
    [InlineData("49-40")]
    [InlineData("(15,20]")]
    [InlineData("1e3")]
    public void What_is_no_band_is_not_guessed_at(string label) => Assert.Null(BandLabels.Parse([label, "40-44"], LabelScale.Ages)[0]);

    private static string Read(string labels, LabelScale scale) =>
        string.Join(' ', BandLabels.Parse(labels.Split('|'), scale).Select(band => band?.Label()));
}
