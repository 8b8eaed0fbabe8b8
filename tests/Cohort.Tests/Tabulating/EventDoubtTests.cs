using System.Text.RegularExpressions;

namespace AtRisk.Tests;

public sealed partial class EventDoubtTests
{
    private const string Cohort = """
        cohort = { file = "persons.csv", id = "id", entry = "entry", exit = "exit", date_format = "years" }

        """;

    private const string InFile = Cohort + """outcomes.ill = { file = "events.csv", id = "id", date = "on", date_format = "years" }""";
    private const string OnRow = Cohort + """outcomes.ill = { date = "on" }""";

    [Theory]
    [InlineData("1", "1 0 NA", true)]
    [InlineData("1", "1 0 0 9", true)]
    [InlineData("2", "2 1 1 NA", true)]
    [InlineData("Dead", "Dead Alive Unknown", true)]
    [InlineData("D", "D E E NA", true)]
    [InlineData("1", "1 0 TRUE FALSE", true)]
    [InlineData("0", "0 1 1 NA", true)]
    [InlineData("ill", "ill well well well well well NA", true)]
    [InlineData("1", "1 0 0", false)]
    [InlineData("1", "1 NA NA", false)]
    [InlineData("1", "1 2 3 NA", false)]
    [InlineData("1", "1 2 NA NA", false)]
    [InlineData("1", "0 1 2 3 4 9", false)]
    [InlineData("lung", "lung other other NA", false)]
    public void An_unknown_or_respelt_status_is_warned_of_where_no_event_has_a_value_of_its_own(string value, string statuses, bool warns)
    {
        using var study = Statuses(value, statuses);

        Assert.Equal(warns, study.Tabulate().Warnings.Any(warning => warning.Contains("taken for no event")));
    }

    [Fact]
    public void Each_remedy_for_an_unknown_status_does_what_it_says_and_ends_the_warning()
    {
        using var study = Statuses("1", "1 0 NA");
        var remedies = KeepRule().Matches(Assert.Single(study.Tabulate().Warnings)).Select(rule => study.Tabulate(rule.Value)).ToList();

        Assert.Equal([2, 3], remedies.Select(data => data.Ledger.Used));
        Assert.Empty(remedies.SelectMany(data => data.Warnings));
        Assert.Empty(study.Tabulate("cohort.keep.id=[0, 1]").Warnings);
    }

    [Theory]
    [InlineData("outcomes.ill.ends_follow_up=false", "4 3", "4 2")]
    [InlineData("outcomes.ill.ends_follow_up=2", "1 1", "3 1")]
    public void Events_on_one_date_are_warned_of_and_a_washout_of_no_days_counts_them_once(string rule, string twice, string once)
    {
        using var study = new SmallStudy(InFile, "id,entry,exit|1,0,4", ("events.csv", "id,on|1,1|1,3|1,1"));

        Assert.Equal([twice], study.Rows(rule));
        Assert.Contains("outcomes.ill.washout_days = 0", study.Tabulate(rule).Warnings[^1]);
        Assert.Equal([once], study.Rows(rule, "outcomes.ill.washout_days=0"));
    }

    [Theory]
    [InlineData("", "first_ever", "ends_follow_up")]
    [InlineData("annual", "ends_follow_up", "ends_follow_up")]
    public void Time_after_the_only_date_on_a_row_is_warned_of_with_keys_that_the_study_can_take(string allocation, string first, string last)
    {
        using var study = new SmallStudy(OnRow, "id,entry,exit,on|1,0,4,1|2,0,4,4|3,0,4,");
        string[] settings = allocation == "" ? [] : [$"time.allocation={allocation}"];
        var warning = Assert.Single(study.Tabulate(settings).Warnings);
        var keys = Flag().Matches(warning).Select(flag => flag.Value).ToList();

        Assert.StartsWith("1 person stayed at risk", warning);
        Assert.Equal([$"outcomes.ill.{first} = true", $"outcomes.ill.{last} = true"], [keys[0], keys[^1]]);
        foreach (var data in keys.Select(key => study.Tabulate([.. settings, key])))
        {
            Assert.Equal(9, data.Table.For(data.Table.Outcomes[0]).PersonYears.Sum());
            Assert.Empty(data.Warnings);
        }
    }

    [Theory]
    [InlineData(20, "", true)]
    [InlineData(20, "|0,3", false)]
    [InlineData(3, "", false)]
    public void A_file_in_which_many_have_one_event_and_nobody_two_is_of_an_outcome_that_happens_once(int persons, string more, bool warns)
    {
        var ids = Enumerable.Range(0, persons).ToList();
        var events = "id,on" + string.Concat(ids.Select(id => $"|{id},2")) + more;
        using var study = new SmallStudy(InFile, "id,entry,exit" + string.Concat(ids.Select(id => $"|{id},0,4")), ("events.csv", events));

        Assert.Equal(warns, study.Tabulate().Warnings.Any(warning => warning.Contains("nobody has it twice")));
    }

    [Theory]
    [InlineData("0.5", "dated on or before entry. If an earlier event rules a person out, set first_ever = true.")]
    [InlineData("2.5", "dated between episodes.")]
    [InlineData("5", "dated after exit.")]
    public void Events_that_are_not_counted_are_given_their_own_reason(string on, string reason)
    {
        using var study = new SmallStudy(InFile, "id,entry,exit|1,1,2|1,3,4", ("events.csv", $"id,on|1,{on}"));

        Assert.Equal(
            [$"1 event of ill not counted: {reason}", "The outcome ill has events, but none within follow-up."],
            study.Tabulate("cohort.episodes=true").Warnings
        );
    }

    [Fact]
    public void An_outcome_that_matches_rows_is_never_said_to_match_none()
    {
        using var prevalent = new SmallStudy(InFile, "id,entry,exit|1,1,2", ("events.csv", "id,on|1,0.5"));
        using var leftOut = Statuses("1", "0 1");

        Assert.Equal(["The outcome ill has events, but none within follow-up."], prevalent.Tabulate("outcomes.ill.first_ever=true").Warnings);
        Assert.Equal(["The outcome ill matches only rows of persons who are left out."], leftOut.Tabulate("cohort.keep.id=[0]").Warnings);
    }

    [Theory]
    [InlineData("cohort.episodes=false", "outcomes.ill.ends_follow_up=true")]
    [InlineData("cohort.episodes=false", "outcomes.ill.first_ever=true")]
    [InlineData("cohort.episodes=true", "outcomes.ill.washout_days=400")]
    public void A_version_that_keep_leaves_out_gives_no_event_and_takes_no_time(string episodes, string rule)
    {
        using var study = new SmallStudy(OnRow, "id,version,entry,exit,on|1,old,0,4,1|1,new,0,4,|2,new,0,4,4|2,old,0,4,0");
        var table = study.Tabulate("cohort.keep.version=[\"new\"]", episodes, rule).Table;

        Assert.Equal((8, 1), (table.For(table.Outcomes[0]).PersonYears.Sum(), table.Outcomes[0].Events.Sum()));
    }

    [Theory]
    [InlineData("0,2,1", true, "first_ever=true", 0, 0, "")]
    [InlineData("0,2,1.5", true, "washout_days=365.25", 2.5, 1, "")]
    [InlineData("0,2,1", false, "first_ever=true", 0, 0, "taken for an event")]
    [InlineData("0,6,1", true, "first_ever=true", 0, 0, "taken for an event")]
    [InlineData("0,2,3", true, "first_ever=true", 1, 1, "taken for an event")]
    [InlineData("0,2,3", false, "first_ever=true", 3, 1, "passed over")]
    [InlineData("2,6,1", true, "first_ever=true", 3, 1, "passed over")]
    [InlineData("2,6,5", true, "first_ever=true", 3, 1, "")]
    [InlineData("0,2,1", false, "ends_follow_up=true", 3, 1, "")]
    [InlineData("0,2,never", true, "first_ever=true", 3, 1, "")]
    public void Other_left_out_rows_tell_of_earlier_events(string row, bool episodes, string rule, double years, long events, string doubt)
    {
        using var study = new SmallStudy(OnRow, $"id,kind,entry,exit,on|1,a,{row}|1,b,2,6,5|2,b,0,10,");
        var data = study.Tabulate("cohort.keep.kind=['b']", $"cohort.episodes={(episodes ? "true" : "false")}", $"outcomes.ill.{rule}");
        var outcome = data.Table.Outcomes[0];
        var warning = data.Warnings.SingleOrDefault(warning => warning.Contains("cohort.keep"));

        // The second person has 10 years. The event at 5 starts a washout of its own.
        Assert.Equal((10 + years, events), (data.Table.For(outcome).PersonYears.Sum(), outcome.Events.Sum()));
        Assert.Matches(doubt == "" ? "^$" : $"^1 person .*{doubt}.*outcomes.ill.file", warning ?? "");
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(13, 4)]
    public void A_left_out_row_gives_a_date_in_parts_too_and_a_bad_one_is_no_fault(int month, double years)
    {
        var persons = $"id,kind,entry,exit,y,m,d|1,a,2000-01-01,2002-01-01,2001,{month},1|1,b,2002-01-01,2006-01-01,,,";
        using var study = new SmallStudy(Cohort + "outcomes.ill = { date = { year = 'y', month = 'm', day = 'd' }, first_ever = true }", persons);
        var table = study.Tabulate("cohort.date_format=iso", "cohort.episodes=true", "cohort.keep.kind=['b']").Table;

        Assert.Equal(years, table.For(table.Outcomes[0]).PersonYears.Sum());
    }

    [Fact]
    public void Events_of_persons_who_leave_during_the_delay_are_not_said_to_come_after_exit()
    {
        using var study = new SmallStudy(OnRow, "id,entry,exit,on|1,0,2,1|2,0,6,5");
        var data = study.Tabulate("cohort.entry_delay=3", "outcomes.ill.first_ever=true");

        Assert.Empty(data.Warnings);
        Assert.Contains(("events of ill outside follow-up", 1L), data.Ledger.Counts);
    }

    [Fact]
    public void Lengths_in_another_file_count_from_the_row_that_is_kept_unless_the_other_is_an_earlier_episode()
    {
        using var study = new SmallStudy(InFile, "id,version,entry,exit|1,old,0,2|1,new,2,6", ("events.csv", "id,on|1,3"));
        const string length = "outcomes.ill.date={ after = 'on', unit = 'years' }";
        string[] settings = ["cohort.keep.version=[\"new\"]", length, "outcomes.ill.ends_follow_up=true"];

        Assert.Equal(["3 1"], study.Rows(settings));
        Assert.Equal(["1 1"], study.Rows([.. settings, "cohort.episodes=true"]));
        Assert.Contains("leaves out the first episode", Assert.Single(study.Tabulate([.. settings, "cohort.episodes=true"]).Warnings));
    }

    [Fact]
    public void Leaving_out_persons_for_a_fault_in_an_event_is_said_to_lower_the_rates()
    {
        using var study = new SmallStudy(InFile, "id,entry,exit|1,0,4|2,0,4", ("events.csv", "id,on|1,|2,4"));

        Assert.Contains("lowers the rates", study.Refusal());
        Assert.Contains("lowers the rates", Assert.Single(study.Tabulate("cohort.max_rejects=1").Warnings));
    }

    [Fact]
    public void Max_rejects_is_not_offered_for_a_file_of_which_no_row_can_be_used()
    {
        var events = "id,on" + string.Concat(Enumerable.Range(1, 20).Select(id => $"|00{id},2"));
        using var study = new SmallStudy(InFile, "id,entry,exit|1,0,4", ("events.csv", events));

        Assert.Contains("every row of [outcomes.ill]", study.Refusal());
        Assert.DoesNotContain("max_rejects", study.Refusal());
    }

    [Theory]
    [InlineData("3", "3 0 1")]
    [InlineData("5", "4 1 0")]
    public void An_outcome_at_the_last_exit_of_joined_episodes_does_not_move_back_when_follow_up_ends_sooner(string on, string expected)
    {
        using var study = new SmallStudy(
            Cohort + """outcomes = { death = { column = "dead", values = [1] }, ill = { date = "on", ends_follow_up = true } }""",
            $"id,entry,exit,dead,on|1,0,2,1,|1,0,4,1,{on}"
        );

        Assert.Equal([expected], study.Rows("cohort.episodes=true", "cohort.overlap=merge"));
    }

    [Theory]
    [InlineData("2000", true)]
    [InlineData("2001", false)]
    [InlineData("1999", false)]
    public void An_event_that_is_counted_though_its_partial_date_began_before_entry_is_warned_of(string on, bool warns)
    {
        using var study = new SmallStudy(OnRow, $"id,entry,exit,on|1,2000-12-20,2004-01-01,{on}");
        var data = study.Tabulate("cohort.date_format=iso", "cohort.partial_dates=middle", "outcomes.ill.first_ever=true");

        Assert.Equal(warns, data.Warnings.Any(warning => warning.Contains("began before entry")));
    }

    private static SmallStudy Statuses(string value, string statuses) =>
        new(
            Cohort + $$"""outcomes.ill = { column = "state", values = ["{{value}}"] }""",
            "id,entry,exit,state" + string.Concat(statuses.Split(' ').Select((status, k) => $"|{k},0,4,{status}"))
        );

    [GeneratedRegex(@"cohort\.keep\.state = \[.*?\]")]
    private static partial Regex KeepRule();

    [GeneratedRegex(@"outcomes\.ill\.\w+ = true")]
    private static partial Regex Flag();
}
