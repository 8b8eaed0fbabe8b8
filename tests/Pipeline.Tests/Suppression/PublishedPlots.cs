using System.Text.RegularExpressions;
using System.Xml.Linq;
using static AtRisk.Pipeline.Tests.Suppression.PublishedTables;

namespace AtRisk.Pipeline.Tests.Suppression;

/// <summary>Reads counts back from the text and coordinates of plots. A kind of plot that it does not know fails the test.</summary>
internal sealed class PublishedPlots(SmallWorld world, Knowledge knowledge, Dictionary<string, Question> questions, PublishedTables tables)
{
    public void Read(string path)
    {
        var name = Path.GetFileNameWithoutExtension(path);
        var drawing = XDocument.Load(path).Root!.Elements().Last();
        var words = name.Split('-');
        switch (words)
        {
            case ["flow"]:
                new PublishedText(world, knowledge, tables).ReadRecords(string.Join(' ', Marks(drawing, "text").Select(text => text.Value)), name);
                break;
            case ["rates", "by", "age"]:
                RatesByAge(drawing, name);
                break;
            case ["person", "years"] or ["rates", _]:
                // A shade is a class of rates, and so only a bound. Figures would stand inside the cells.
                Assert.DoesNotContain(Marks(drawing, "text"), text => (string?)text.Attribute("font-size") == "10.5");
                break;
            case [_, "survival" or "cumulative_incidence" or "net_survival", var outcome]:
                Steps(drawing, questions[words[0]], outcome, name);
                break;
            case [_, "forest", ..]:
                var estimates = tables.Results.Count(row => row["analysis"] == words[0] && row["estimate"] != "");
                Assert.InRange(Marks(drawing, "circle").Count(), 0, estimates);
                break;
            case [_, "dose", "response", var outcome]:
                // Each point is a band's rate against the lowest's, with limits.
                foreach (var band in Marks(drawing, "circle").Any() ? ["low", "high"] : Array.Empty<string>())
                {
                    knowledge.Tell(knowledge.Events(outcome, [("dose", band)]), name);
                }

                break;
            case [_, "lag", "scan" or "fit", _]:
                Assert.DoesNotContain(tables.Results, row =>
                    row["analysis"] == words[0] && row["note"].StartsWith("suppressed", StringComparison.Ordinal)
                );
                break;
            case [_, "predicted", _]:
                Assert.Empty(Marks(drawing, "circle"));
                break;
            default:
                Assert.Fail($"Nothing reads the plot {name}.");
                break;
        }
    }

    private static IEnumerable<XElement> Marks(XElement drawing, string kind) => drawing.Descendants().Where(mark => mark.Name.LocalName == kind);

    private static double At(XElement mark, string coordinate) => (double?)mark.Attribute(coordinate) ?? 0;

    private static double[] Numbers(XElement mark, string attribute) =>
        [.. Regex.Matches((string)mark.Attribute(attribute)!, @"-?[\d.]+").Select(number => Parse(number.Value))];

    // The labels under the axis are the highest row of small centred text.
    private static List<(double X, double Value)> Ticks(XElement drawing) =>
        [.. Centred(drawing).GroupBy(text => At(text, "y")).MinBy(row => row.Key)!.Select(text => (At(text, "x"), Parse(text.Value)))];

    private static IEnumerable<XElement> Centred(XElement drawing) =>
        Marks(drawing, "text").Where(text => (string?)text.Attribute("text-anchor") == "middle" && (string?)text.Attribute("font-size") == "12");

    private static double ValueAt(List<(double X, double Value)> ticks, double x)
    {
        var k = Math.Clamp(ticks.FindLastIndex(tick => tick.X <= x), 0, ticks.Count - 2);
        return ticks[k].Value + ((x - ticks[k].X) / (ticks[k + 1].X - ticks[k].X) * (ticks[k + 1].Value - ticks[k].Value));
    }

    // A rate's height and its limits each give its count.
    private void RatesByAge(XElement drawing, string name)
    {
        var key = drawing.Elements().Where(mark => mark.Name.LocalName == "circle");
        var outcomes = key.ToDictionary(dot => (string)dot.Attribute("fill")!, dot => dot.ElementsAfterSelf().First().Value.ToLowerInvariant());
        foreach (var whisker in Marks(drawing, "g"))
        {
            // Grouped data have a label under each band, and a scale has its breaks between them.
            var x = Numbers(whisker, "transform")[0];
            var band = world.HasRecords
                ? SmallWorld.Band(SmallWorld.AgeBreaks, ValueAt(Ticks(drawing), x))!
                : SmallWorld.Band(
                    SmallWorld.AgeBreaks,
                    Parse(Regex.Match(Centred(drawing).MinBy(text => Math.Abs(At(text, "x") - x))!.Value, @"\d+").Value)
                )!;
            knowledge.Tell(knowledge.Events(outcomes[(string)Marks(whisker, "circle").Single().Attribute("stroke")!], [("age", band)]), name);
        }
    }

    private void Steps(XElement drawing, Question question, string outcome, string name)
    {
        var (ticks, things) = (Ticks(drawing), knowledge.Things);
        var lines = Marks(drawing, "path").Where(path => path.Attribute("stroke-linejoin") is not null);
        foreach (var (line, label) in lines.Zip(Marks(drawing, "text").Where(text => At(text, "x") == 16)))
        {
            var levels = label.Value.Split(", ").Except(["All"]).Select(level => (level is "F" or "M" ? "sex" : "site", level)).ToList();
            var (persons, events) = (knowledge.Persons(levels), question.Part(things, knowledge.Events(outcome, levels)));
            events = question.Method == "net-survival" ? events.Only($"up to {Questions.LastTime}", things.UpTo(Questions.LastTime)) : events;
            foreach (var text in Centred(drawing).Where(text => At(text, "y") == At(label, "y") && text.Value != "-"))
            {
                var time = Math.Round(ValueAt(ticks, At(text, "x")), 1);
                knowledge.Tell(persons.Only($"at risk at {time}", things.AtRisk(outcome, time)), Parse(text.Value), name);
            }

            // The height of a step and the width of its band give the group's size and the events so far.
            var times = Numbers(line, "d").Where((_, k) => k % 2 == 0).Distinct().Select(x => Math.Round(ValueAt(ticks, x), 1) + 0.1);
            var counts = times.Select(time => things.Size(events.Set & things.UpTo(time))).ToList();
            var steps = counts.Zip(counts.Skip(1).Append(things.Size(events.Set)), (before, after) => after - before);
            Assert.True(steps.All(step => step is 0 or >= SmallWorld.Minimum), $"{name} has a small step for {label.Value}.");
            var marks = knowledge.Counts.Where(count => count.Of == outcome && count.Place == events.Place && count.Part.Contains("up to"));
            var gaps = marks.SelectMany(mark => counts.Select(count => Math.Abs(count - things.Size(mark.Set))));
            Assert.True(gaps.All(gap => gap is 0 or >= SmallWorld.Minimum), $"{name} has a step a few events from an estimate for {label.Value}.");
            knowledge.Tell(persons, name);
            if (counts[^1] == things.Size(events.Set))
            {
                knowledge.Tell(events, name);
            }
        }
    }
}
