using System.Text;
using AtRisk.Lexis;

namespace AtRisk.Ingest.Tests;

public sealed class AccentTests
{
    // The expected forms are those of Python's unicodedata.normalize("NFC", ...).
    [Theory]
    [InlineData("Umea\u030A", "Ume\u00E5")]
    [InlineData("\u212B", "\u00C5")]
    [InlineData("e\u0302\u0323", "\u1EC7")]
    [InlineData("\u00EA\u0323", "\u1EC7")]
    [InlineData("\u1E0B\u0323", "\u1E0D\u0307")]
    [InlineData("q\u0307\u0323", "q\u0323\u0307")]
    [InlineData("a\u0305\u0301", "a\u0305\u0301")]
    [InlineData("\u0301a", "\u0301a")]
    [InlineData("\u0958", "\u0915\u093C")]
    [InlineData("\u0438\u0306", "\u0439")]
    [InlineData("\u304B\u3099", "\u304C")]
    [InlineData("\u1112\u1161\u11AB", "\uD55C")]
    [InlineData("\uD558\u11AB", "\uD55C")]
    [InlineData("\uFB01 m\u00B2", "\uFB01 m\u00B2")]
    public void Text_is_put_in_normalisation_form_C(string text, string composed)
    {
        Assert.Equal(composed, Accents.Compose(text));
        Assert.True(text == composed || Accents.MayChange(Encoding.UTF8.GetBytes(text)));
    }

    [Fact]
    public void Usual_text_of_any_script_needs_no_second_look() => Assert.False(Accents.MayChange("Umeå Москва 東京 서울 Αθήνα"u8));

    [Theory]
    [InlineData("id")]
    [InlineData("level")]
    public void Both_forms_of_a_value_are_one(string kind)
    {
        var reading = Reading.OfValues(kind, "\u00C51|A\u030A1|\"A\u030A1\"");

        Assert.Equal(["\u00C51", "\u00C51", "\u00C51"], reading.Clean());
        Assert.Empty(reading.Summary.Warnings);
    }

    [Theory]
    [InlineData("ko\u0308n", "k\u00F6n")]
    [InlineData("k\u00F6n", "ko\u0308n")]
    public void A_column_is_found_by_either_form(string header, string asked) =>
        Assert.Equal(["F"], Reading.OfText($"id,{header}\n1,F\n", asked + ":level").Clean());

    [Fact]
    public void A_marker_of_missing_values_matches_either_form() =>
        Assert.Equal(["", "2"], Reading.OfValues("number", "oka\u0308nd|2", new() { Missing = ["ok\u00E4nd"] }).Clean());
}
