using System.Globalization;
using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>The study level that each label of a standard's key falls in: by bands where both have them, and otherwise by label.</summary>
internal sealed class KeyMatch
{
    private const double OldEnoughToBeOpen = 100;
    private const double UsualLastBand = 85;

    private readonly Dictionary<string, int> levelOf = new(StringComparer.OrdinalIgnoreCase);
    private readonly string standard;
    private readonly Variable variable;

    public KeyMatch(string standard, StandardKey key, Variable variable)
    {
        this.standard = standard;
        this.variable = variable;
        var labels = key.Labels.Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        var isAge = IsAge(variable.Name, variable.Kind);
        var theirs = BandLabels.Parse(labels, openTop: variable.Kind != VariableKind.Calendar);
        var ours = variable.Bands?.Select(band => double.IsNaN(band.From) ? null : (Band?)band).ToArray()
            ?? BandLabels.Parse(variable.Labels, openTop: true);

        // Plain numbers in grouped data are as likely to be codes as lower bounds, unless they are ages.
        var mayBeCodes = variable.Bands is null && !isAge && variable.Labels.Where((_, level) => ours[level] is not null).All(IsNumber);
        if (!mayBeCodes && theirs.Any(band => band is not null) && ours.Any(band => band is not null))
        {
            MatchBands(labels, theirs, ours);
        }

        foreach (
            var (level, label) in variable.Labels.Index().Where(pair => mayBeCodes || ours[pair.Index] is null || theirs.All(band => band is null))
        )
        {
            levelOf.TryAdd(label, level);
        }
    }

    /// <summary>Why the two cannot be joined; null when they can.</summary>
    public Fault? Fault { get; private set; }

    public string? Warning { get; private set; }

    /// <summary>The study's level for a label of the standard; -1 when it lies outside the study.</summary>
    public int Level(string label) => levelOf.GetValueOrDefault(label, -1);

    public static bool IsAge(string name, VariableKind kind) =>
        kind == VariableKind.Age
        || (kind is VariableKind.Stratum or VariableKind.Scale && name.ToUpperInvariant().Split('_', '.', '-', ' ').Any(IsAgeWord));

    private static bool IsAgeWord(string word) =>
        word.TrimEnd("0123456789".ToCharArray()) is "AGE" or "AGES" or "AGEGR" or "AGEGRP" or "AGEGROUP" or "AGEBAND" or "AGECAT";

    private static bool IsNumber(string label) => double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    private void MatchBands(List<string> labels, Band?[] theirs, Band?[] ours)
    {
        var pieces = labels
            .Zip(theirs)
            .Where(pair => pair.Second is not null)
            .Select(pair => (Label: pair.First, Band: pair.Second!.Value))
            .OrderBy(piece => piece.Band.From)
            .ToList();
        foreach (var (first, second) in pieces.Zip(pieces.Skip(1)).Where(pair => pair.First.Band.To > pair.Second.Band.From))
        {
            Fault ??= new(
                $"the bands {Wording.Quote(first.Label)} and {Wording.Quote(second.Label)} of {standard} overlap",
                "Leave one of them out of the file."
            );
        }

        var top = ours.Max(band => band?.To);
        foreach (var (level, band) in ours.Index().Where(pair => pair.Item is not null).Select(pair => (pair.Index, pair.Item!.Value)))
        {
            var name = $"{variable.Name} band {Wording.Quote(variable.Labels[level])}";
            var inside = pieces.Where(piece => piece.Band.From < band.To && piece.Band.To > band.From).ToList();
            foreach (var (label, piece) in inside)
            {
                levelOf[label] = level;

                // A study that stops at a great age, or at the end of a file's last lower bound, means the whole of that band.
                var standsForOpen =
                    band.To == top
                    && piece.From >= band.From
                    && double.IsInfinity(piece.To)
                    && (band.To >= OldEnoughToBeOpen || (IsNumber(label) && piece.From == band.From));
                if (standsForOpen && piece.To > band.To)
                {
                    Warning = $"The {name} takes all the weight that {standard} gives from {Wording.Number(piece.From)} up.";
                }
                else if (
                    piece.From >= band.From
                    && double.IsInfinity(band.To)
                    && variable.Bands is null
                    && IsNumber(variable.Labels[level])
                    && inside.Count > 1
                    && band.From < UsualLastBand
                )
                {
                    Warning =
                        $"The {name} is read as {Wording.Number(band.From)} and over, and takes all the weight that {standard} gives from there up. If it has an end, label the bands as ranges.";
                }
                else if (piece.From < band.From || piece.To > band.To)
                {
                    Fault ??= new(
                        $"the {name} splits the band {piece.Label()} of {standard}, whose weight cannot be divided",
                        $"Use breaks that the standard has too: {Wording.List([.. pieces.Select(p => Wording.Number(p.Band.From)), Wording.Number(pieces[^1].Band.To)], 25)}."
                    );
                }
            }

            if (
                inside.Count > 0
                && (
                    inside[0].Band.From > Math.Max(0, band.From)
                    || inside[^1].Band.To < band.To
                    || inside.Zip(inside.Skip(1)).Any(pair => pair.First.Band.To < pair.Second.Band.From)
                )
            )
            {
                Fault ??= new($"{standard} covers only part of the {name}", "Add the missing bands to the standard, or change the study's breaks.");
            }
        }
    }
}
