using AtRisk.Report;
using AtRisk.Tests;

namespace AtRisk.Pipeline.Tests;

/// <summary>Names, dates, tables and plots as a reader meets them in the report.</summary>
public sealed class ShownWordsTests : IDisposable
{
    private const string Period = "scales.period={ origin = 'calendar', breaks = [1990, 2000, 2010], mean = true }";

    private readonly ReportedStudy study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public void A_name_that_holds_SMR_is_kept_where_the_ratio_is_an_SIR()
    {
        var page = study.Page(
            "outcomes.death.death=false",
            "reference={ file = 'rates.csv', match = { age = 'age' }, rates = { death = 'rate' } }",
            "analyses.a={ method = 'smr', by = ['SMR01'] }",
            "analyses.b={ method = 'poisson', formula = 'death ~ SMR01', offset = 'expected' }"
        );

        Assert.Contains("Standardised incidence ratios by SMR01", page);
        Assert.Contains("Poisson regression of the SIR on SMR01", page);
        Assert.DoesNotContain("SIR01", page);
    }

    [Fact]
    public void Labels_levels_and_the_names_of_contrasts_are_not_read_as_formulas()
    {
        var page = study.Page(
            "scales.age.label=age: attained",
            "analyses.a={ method = 'poisson', formula = 'death ~ SMR01:ns(age_mean, 2) + sex' }",
            "analyses.a.contrasts.\"age:men\"={ of = { sex = 'M' }, against = { sex = 'F' } }"
        );

        Assert.Contains("|SMR01 10:30 × ns(age: attained,2)1", page);
        Assert.Contains("|SMR01 age × ns(age: attained,2)1", page);
        Assert.Contains("|age:men|", page);
    }

    [Theory]
    [InlineData("pack-years", "Pack-years")]
    [InlineData("âge atteint", "Âge atteint")]
    [InlineData("ηλικία", "Ηλικία")]
    [InlineData("eGFR", "eGFR")]
    [InlineData("p53 status", "p53 status")]
    [InlineData("o-toluidine", "o-toluidine")]
    [InlineData("β-blockers", "β-blockers")]
    [InlineData("µg inhaled", "µg inhaled")]
    public void Only_a_plain_word_takes_a_capital(string label, string heading) => Assert.Equal(heading, Wording.Capital(label));

    [Theory]
    [InlineData("1995-01-01, 1995-02-01, 1995-05-01, inf", "|1995-01|", "|1995-02 to 1995-04|", "|from 1995-05|")]
    [InlineData("-inf, 1995-01-01, 1995-03-15, 1995-03-20", "|before 1995-01|", "|1995-01-01 to 1995-03-14|", "|1995-03-15 to 1995-03-19|")]
    [InlineData("1992-01-01, 1996.5, 2000", "|1992-<1996.5|")]
    public void Breaks_given_as_dates_are_shown_as_dates(string breaks, params string[] shown)
    {
        var page = study.Page($"scales.period={{ origin = 'calendar', breaks = [{breaks}] }}", "analyses.rates.by=['period']");

        Assert.All(shown, label => Assert.Contains(label, page));
        Assert.DoesNotMatch(@"1995\.\d", page);
    }

    [Fact]
    public void A_stratum_and_a_curve_between_dates_show_them_too()
    {
        var page = study.Page(
            "strata.cohort={ column = 'born', breaks = [1920-02-01, 1935-08-01, 1950-02-01] }",
            "scales.period={ origin = 'calendar', breaks = [1990-02-01, 1999-08-01, 2010-02-01] }",
            "analyses.a={ method = 'survival', scale = 'period', by = ['cohort'] }"
        );

        Assert.Contains("|1920-02 to 1935-07|", page);
        Assert.Contains("|1999-08-01", page);
        Assert.DoesNotMatch(@"(19\d\d|20[01]\d)\.\d{3}", page);
    }

    [Fact]
    public void A_very_small_break_is_not_rounded_to_nothing() =>
        Assert.Contains("|0-<2.5E-07|", study.Page(ReportedStudy.Dose, "exposures.dose.breaks=[0, 2.5e-7, inf]", "analyses.rates.by=['dose']"));

    [Fact]
    public void Years_take_no_separator_on_an_axis_as_a_median_or_as_a_persons_number()
    {
        var page = study.Page(
            Period,
            "cohort.numbers=['hired']",
            "outcomes.death.values=['A']",
            "analyses.a.method=describe",
            "analyses.b={ method = 'survival', scale = 'period' }",
            "analyses.c={ method = 'poisson', formula = 'death ~ hired' }"
        );

        Assert.Contains("|1960|", page);
        Assert.Matches(@"\|1965\.\d \(1957\.\d-1972\.\d\)\|", page);
        Assert.Matches(@"\|200\d\.\d\d\|", page);
        Assert.DoesNotMatch(@"\|(1,9|2,0)\d\d", page);
    }

    [Fact]
    public void A_number_with_the_label_of_another_column_keeps_its_own()
    {
        var page = study.Page("cohort.numbers=['hired']", "labels.hired.label=age at entry", "analyses.a.method=describe");

        Assert.Contains("|Age at entry|Years of follow-up|Age at entry|", page);
        Assert.Matches(@"\|1965\.\d \(", page);
    }

    [Fact]
    public void The_table_of_tests_holds_only_tests()
    {
        var run = study.Run(
            "output.suppress_below=5",
            "scales.fu={ origin = 'entry', breaks = [0, 7] }",
            "analyses.a={ method = 'survival', scale = 'fu', by = ['sex'], times = [2] }",
            "analyses.b={ method = 'poisson', formula = 'death ~ log(fu_from)' }"
        );
        var tables = ShownAnalysis.Of(run.Content).SelectMany(analysis => analysis.Tables).ToList();

        Assert.Equal(["test"], tables.Where(table => table.Caption == "Tests").SelectMany(table => table.Rows).Select(row => row.Source!.Measure.Id));
        Assert.Contains(tables, table => table.Measure?.Id == "median");
        Assert.Contains(tables, table => table is { Caption: "Not estimated", Prominence: Prominence.Supporting });
    }

    [Theory]
    [InlineData("Person-years by age and period", Period)]
    [InlineData(
        "Person-years by age and fu",
        "scales.fine={ origin = 'birth', breaks = [0, 55, inf] }",
        "scales.fu={ origin = 'entry', breaks = [0, 5, inf] }"
    )]
    [InlineData("Person-years by age and period", Period, "strata.year={ column = 'hired', breaks = [1900, 1960, 2000] }")]
    [InlineData("Person-years by age and period", Period, "cohort.strata=[]", "scales.age={ origin = 'entry', breaks = [0, 5, inf] }")]
    public void A_heat_map_has_one_age_upwards_and_the_calendar_across(string title, params string[] settings) =>
        Assert.Contains(title, study.Page(settings));

    [Fact]
    public void Each_spline_of_an_age_cohort_model_has_its_own_curve()
    {
        // The rate doubles with 10 years of age and halves with 10 of birth, and a natural spline holds a straight line exactly.
        var cells =
            from age in Enumerable.Range(0, 4)
            from period in Enumerable.Range(0, 4)
            select $"{40 + (10 * age)},{1960 + (10 * period)},1000,{16 << (2 * age) >> period}";
        using var grouped = new SmallStudy(
            """
            table = { file = "persons.csv", person_years = "Y", events = { cancer = "D" } }
            analyses.model = { method = "poisson", formula = "cancer ~ ns(A, 2) + ns(P - A, 2)" }
            """,
            "A,P,Y,D|" + string.Join('|', cells)
        );

        var curves = Runner.Run(grouped.Plan(), new()).Results[0].Curves;

        Assert.Equal([("A", 40, 70), ("P-A", 1890, 1950)], curves.Select(curve => (curve.Dose, (int)curve.Reference, (int)curve.Curve[^1].Dose)));
        Assert.Equal(8, curves[0].Curve[^1].Estimate, 1e-6);
        Assert.Equal(1 / 64.0, curves[1].Curve[^1].Estimate, 1e-6);
        Assert.All(curves.SelectMany(curve => curve.Curve.Skip(1)), point => Assert.InRange(point.Estimate, point.Lower!.Value, point.Upper!.Value));
    }

    [Theory]
    [InlineData("formula = 'death ~ ns(age_from, 2)'", "age_from")]
    [InlineData("formula = 'death ~ ns(age_mean, 2)', form = 'err', excess = 'dose_mean'", "age_mean")]
    public void A_spline_of_bounds_or_of_a_background_is_drawn(string keys, string along) =>
        Assert.Contains(
            study.Run(ReportedStudy.Dose, $"analyses.a={{ method = 'poisson', {keys} }}").Results[1].Curves,
            curve => curve.Dose == along
        );

    [Theory]
    [InlineData("formula = 'death ~ sex:dose_mean'")]
    [InlineData("formula = 'death ~ 1', form = 'err', excess = 'dose_mean', modifiers = 'sex'")]
    public void A_levels_slope_counts_the_whole_level_and_not_only_its_exposed(string keys)
    {
        // Of the 30 men, the 10 whose ids are odd multiples of 3 die.
        var rows = study.Run(ReportedStudy.Dose, $"analyses.a={{ method = 'poisson', {keys} }}").Results[1].Rows;
        var men = rows.First(row => row.Levels is [{ Label: "M" }]);

        Assert.Equal((10, 30), (men.Events, men.Persons));
    }

    [Fact]
    public void A_stratums_expected_count_is_not_given_as_its_person_years()
    {
        var rows = study
            .Run(
                "reference={ file = 'rates.csv', match = { age = 'age' }, rates = { death = 'rate' } }",
                "analyses.rates.by=['age', 'sex']",
                "analyses.a={ method = 'mantel-haenszel', exposure = 'sex', adjust = ['age'], offset = 'expected', stratum_ratios = true }"
            )
            .Results.SelectMany(result => result.Rows)
            .Where(row => row.Group == "age=[50,60), sex=M")
            .ToList();

        Assert.Equal(["rate", "stratum_ratio"], rows.Select(row => row.Measure.Id));
        Assert.Null(rows[1].PersonYears);
        Assert.Equal(0.02 * rows[0].PersonYears!.Value, rows[1].Expected!.Value, 1e-9);
    }

    [Theory]
    [InlineData("It holds at sex F.", "death ~ sex * dose_mean")]
    [InlineData("Lag scan: death by dose 5+", "death ~ dose")]
    public void A_plot_says_in_words_which_level_it_is_for(string words, string formula) =>
        Assert.Contains(
            words,
            study.Page(ReportedStudy.Dose, "exposures.dose.lag=[0, 8]", $"analyses.a={{ method = 'poisson', formula = '{formula}' }}")
        );

    [Fact]
    public void Labels_that_differ_only_late_still_differ_when_shortened()
    {
        Assert.Equal(
            ["Depart… north", "Depart… south", "x"],
            PlainText.ShortenedApart(["Department of the north", "Department of the south", "x"], 13)
        );
        Assert.Equal(
            ["Departmen…(1)", "Departmen…(2)"],
            PlainText.ShortenedApart(["Department of A in the north", "Department of B in the north"], 13)
        );
    }
}
