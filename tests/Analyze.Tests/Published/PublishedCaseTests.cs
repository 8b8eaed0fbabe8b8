using System.Text.Json.Nodes;

namespace AtRisk.Tests;

public class PublishedCaseTests
{
    private static readonly Dictionary<string, Action<PublishedCase>> Workings = new(
        CountCases
            .Workings.Concat(StandardisationCases.Workings)
            .Concat(StratifiedCases.Workings)
            .Concat(DesignCases.Workings)
            .SelectMany(working => working.Ids.Split(' ').Select(id => KeyValuePair.Create(id, working.Work)))
    );

    // The expected values of roots, fits and maxima were themselves computed to about seven digits.
    private static readonly string[] Searched = ["_midp", "_lr", "median_unbiased", "exact_ci", "unconditional", "rd_ci_score"];

    public static TheoryData<string> Ids => [.. PublishedCase.All.Keys];

    [Theory]
    [MemberData(nameof(Ids))]
    public void Every_expected_figure_of_a_published_case_is_reproduced(string id)
    {
        var one = new PublishedCase(PublishedCase.All[id]);
        Workings[id](one);
        Assert.NotEmpty(one.Expected);
        Assert.Empty(
            one.Expected.SelectMany(pair => Faults(id, pair.Key, PublishedCase.Values(pair.Value), one.Answers.GetValueOrDefault(pair.Key)))
        );
    }

    [Fact]
    public void Every_working_has_its_case() => Assert.Equal(PublishedCase.All.Keys.Order(), Workings.Keys.Order());

    [Fact]
    public void The_cases_are_all_those_of_the_methods_reference_other_than_person_time_and_regression()
    {
        var reference = JsonNode.Parse(File.ReadAllText(Checkout.Shared("methods/cases.json")))!["cases"]!
            .AsArray()
            .Where(one => ((string)one!["methods"]![0]!).Split('.')[0] is not ("pt" or "reg"))
            .ToList();
        Assert.Equal(reference.Select(one => (string)one!["id"]!), PublishedCase.All.Keys);
        var differing =
            from one in reference
            from figure in one!["expected"]!.AsObject()
            where !JsonNode.DeepEquals(figure.Value, PublishedCase.All[(string)one["id"]!]["expected"]![figure.Key])
            select $"{one["id"]} {figure.Key}";

        // The README of the test data says why these differ.
        Assert.Empty(differing.Except("u z chisq p".Split(' ').Select(name => $"smith-3.7.4-doctors trend_{name}")));
    }

    private static IEnumerable<string> Faults(string id, string name, double?[] expected, double?[]? actual)
    {
        if (actual?.Length != expected.Length)
        {
            return [$"{name} has {actual?.Length ?? 0} answers, not {expected.Length}"];
        }

        var fitted = id is "breslow-loglinear-trend" or "doctors-linear-trend" or "nested-case-control" or "case-cohort";
        var tolerance = fitted || Searched.Any(name.Contains) ? 1e-6 : 1e-9;
        return expected
            .Zip(actual)
            .Where(pair => !(pair.First == pair.Second || (Math.Abs((pair.Second / pair.First) - 1 ?? 1) <= tolerance)))
            .Select(pair => FormattableString.Invariant($"{name} is {pair.Second}, not {pair.First}"));
    }
}
