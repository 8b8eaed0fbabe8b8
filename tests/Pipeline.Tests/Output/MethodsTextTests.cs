namespace AtRisk.Pipeline.Tests;

/// <summary>What the methods section says of each setting, and what it must not say.</summary>
public sealed class MethodsTextTests : IDisposable
{
    private const string Rates = """reference={ file = "rates.csv", match = { age = "age" }, rates = { death = "rate" } }""";

    private readonly ReportedStudy study = new();

    public void Dispose() => study.Dispose();

    [Theory]
    [InlineData("left out: those at fu from 3 upwards.", "scales.fu={ origin = 'entry', breaks = [0, 1, 3] }")]
    [InlineData("left out: those at age under 50 or from 70 upwards.", "scales.age.breaks=[50, 70]")]
    [InlineData(
        "those at month before 1995-02-01 or from 1995-04-01 onwards.",
        "scales.month={ origin = 'calendar', breaks = [1995-02-01, 1995-04-01] }"
    )]
    [InlineData("those at start under 1955 or from 1975 upwards.", "strata.start={ column = 'hired', breaks = [1955, 1975] }")]
    [InlineData("those at dose from 9 upwards.", ReportedStudy.Dose, "exposures.dose.breaks=[0, 9]")]
    [InlineData("years since the date in ill; the time of those without one was left out.", "scales.t={ origin = 'ill', breaks = [0, inf] }")]
    [InlineData("the time of those without one was in its lowest band.", "scales.t={ origin = 'ill', breaks = [-inf, 0, inf] }")]
    [InlineData("from first entry to last exit. Gaps between a person's episodes were not counted.", "cohort.episodes=true")]
    [InlineData("from 5 years after entry to exit. Those who left before that start were excluded.", "cohort.entry_delay=5")]
    [InlineData("records with entry in 1990-02 to 1992-05.", "cohort.keep.entry={ from = 1990-02-01, to = 1992-06-01 }")]
    [InlineData("Bad records were left out", "cohort.entry=ill", "cohort.max_rejects=50")]
    [InlineData("For a stroke, a person was not at risk for 1 day after", "outcomes.i={ date = 'ill', washout_days = 1, label = 'a stroke' }")]
    [InlineData("events on one date counted as one", "outcomes.i={ date = 'ill', washout_days = 0 }")]
    [InlineData("were matched with regard to case", "outcomes.death.match_case=true")]
    [InlineData("it was unknown, and that time was left out", ReportedStudy.Dose, "exposures.dose.metric=peak", "exposures.dose.before_first=unknown")]
    [InlineData("For i, a person left the risk sets at their event.", "outcomes.i.date=ill", "analyses.a={ method = 'cox', formula = '~ sex' }")]
    [InlineData("their levels were added", ReportedStudy.Dose, "exposures.dose.overlap=sum")]
    [InlineData("A spell of dose with no end was taken to go on", ReportedStudy.Dose, "exposures.dose.ongoing=true")]
    [InlineData(
        "amounts received at an instant",
        "exposures.d={ file = 'jobs.csv', id = 'id', start = 'from', amount = 'level', breaks = [0, inf] }"
    )]
    [InlineData(
        "(Holm). The adjustment allows for at least 9 comparisons.", Rates, "analyses.a={ method = 'smr', multiple = 'holm', comparisons = 9 }"
    )]
    public void A_rule_that_shapes_the_figures_is_stated(string sentence, params string[] settings) =>
        Assert.Contains(sentence, study.Methods(settings));

    [Theory]
    [InlineData("The log rate differed between the categories of age and sex.", "formula = 'death ~ age + sex'")]
    [InlineData(
        "was linear in age_mean, and differed between the categories of sex. As a number, age is the mean",
        "formula = 'death ~ age_mean + sex'"
    )]
    [InlineData("had the interaction sex (in categories) × age_mean.", "formula = 'death ~ sex:age_mean'")]
    [InlineData("followed a natural cubic spline of log(age_mean) (2 df).", "formula = 'death ~ ns(log(age_mean), 2)'")]
    [InlineData("The log SMR differed", "formula = 'death ~ sex', offset = 'expected'")]
    [InlineData(
        "The SMR was 1, that of the reference population, times",
        "formula = 'death ~ 0', offset = 'expected', form = 'err', excess = 'dose_mean'"
    )]
    [InlineData("The excess differed between the categories of dose.", "formula = 'death ~ 1', form = 'err', excess = 'dose'")]
    [InlineData("could not be fitted for death", "formula = 'death ~ log(dose_from)'")]
    public void A_model_is_described_term_by_term(string sentence, string keys) =>
        Assert.Contains(sentence, study.Methods(Rates, ReportedStudy.Dose, $"analyses.a={{ method = 'poisson', {keys} }}"));

    [Theory]
    [InlineData("beyond the bands", "analyses.a.method=rates")]
    [InlineData("were tested", "analyses.a={ method = 'poisson', formula = 'death ~ 1' }")]
    [InlineData("Gray", "outcomes.i.date=ill", "analyses.a={ method = 'survival', outcome = 'death', competing = ['i'], by = ['sex'] }")]
    [InlineData("goes on after", "outcomes.i={ date = 'ill', first_ever = true }", "analyses.a.method=recurrent")]
    public void What_was_not_done_is_not_claimed(string claim, params string[] settings) => Assert.DoesNotContain(claim, study.Methods(settings));
}
