using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>
/// The study level that each label of a standard's key falls in: by bands where both have them, and otherwise by label.
/// Bands of the study that are finer than the standard's are added up.
/// </summary>
internal sealed class KeyMatch
{
    private const double OldEnoughToBeOpen = 100;
    private const double UsualLastBand = 85;

    private readonly Dictionary<string, int> levelOf = new(StringComparer.OrdinalIgnoreCase);
    private readonly string standard;
    private readonly Variable given;

    public KeyMatch(string standard, StandardKey key, Variable variable)
    {
        this.standard = standard;
        given = variable;
        Variable = variable;
        var labels = key.Labels.Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        var theirs = BandLabels.Parse(labels, variable.Kind == VariableKind.Calendar ? LabelScale.Periods : LabelScale.Ages);
        var ours = variable.Bands is null ? BandLabels.Parse(variable.Labels, LabelScale.Ages) : LevelOrder.BandsOf(variable)!;
        List<Piece> pieces =
        [
            .. labels
                .Zip(theirs)
                .Where(pair => pair.Second is not null)
                .Select(pair => new Piece(pair.First, pair.Second!.Value))
                .OrderBy(piece => piece.Band.From),
        ];
        var byBands = pieces.Count > 0 && ours.Any(band => band is not null) && !AreCodes(ours, pieces);
        if (byBands)
        {
            CheckLabels(labels, pieces);
            ours = AddUp(ours, pieces);
            MatchBands(pieces, ours);
        }

        foreach (var (level, label) in Variable.Labels.Index().Where(pair => !byBands || ours[pair.Index] is null))
        {
            levelOf.TryAdd(label, level);
        }
    }

    /// <summary>The study's variable, with the levels that share a band of the standard made one.</summary>
    public Variable Variable { get; private set; }

    /// <summary>Why the two cannot be joined; null when they can.</summary>
    public Fault? Fault { get; private set; }

    public List<string> Warnings { get; } = [];

    /// <summary>A sentence for the methods paragraph, if bands were added up.</summary>
    public string? Remark { get; private set; }

    /// <summary>The level of <see cref="Variable"/> for a label of the standard; -1 when it lies outside the study.</summary>
    public int Level(string label) => levelOf.GetValueOrDefault(label, -1);

    // Plain numbers on both sides are as likely to be codes as lower bounds, unless they are ages or the standard's are spaced as such.
    private bool AreCodes(Band?[] ours, List<Piece> pieces)
    {
        var own = given.Labels.Where((_, level) => ours[level] is not null).ToList();
        var theirs = pieces.ConvertAll(piece => piece.Label);
        if (given.Bands is not null || !own.Concat(theirs).All(BandLabels.IsBound))
        {
            return false;
        }

        var spacedAsAges =
            pieces.Count > 2
            && pieces.TrueForAll(piece => piece.Band.From is 1 || (piece.Band.From % 5 == 0 && piece.Band.From <= OldEnoughToBeOpen));
        return given.IsAge ? BandLabels.LookNumbered(own) && BandLabels.LookNumbered(theirs) : !spacedAsAges;
    }

    private void CheckLabels(List<string> labels, List<Piece> pieces)
    {
        foreach (var (first, second) in pieces.Zip(pieces.Skip(1)).Where(pair => pair.First.Band.To > pair.Second.Band.From))
        {
            Fault ??= new(
                $"the bands {Wording.Quote(first.Label)} and {Wording.Quote(second.Label)} of {standard} overlap",
                "Leave one of them out of the file."
            );
        }

        var own = given.Bands is null ? given.Labels : [];
        var numbered =
            BandLabels.LookNumbered(own) ? given.Name
            : given.IsAge && BandLabels.LookNumbered(labels) ? $"{given.Name} in {standard}"
            : null;
        if (numbered is not null)
        {
            Fault ??= BandLabels.NumberedFault with { Reason = $"{numbered} {BandLabels.NumberedFault.Reason}" };
        }

        Warnings.AddRange(BandLabels.SkippedBounds(labels).Select(skip => $"In {standard}, {skip}."));

        // Within one band of the standard, an age that is skipped changes no weight.
        Warnings.AddRange(
            BandLabels.SkippedBounds(own, pieces.Select(piece => piece.Band.From)).Select(skip => $"In {given.Name}, {skip}, and takes its weight.")
        );
    }

    /// <summary>Makes one level of the bands on either side of a break that lies inside a band of the standard. Returns the new bands.</summary>
    private Band?[] AddUp(Band?[] ours, List<Piece> pieces)
    {
        var groups = new List<(List<int> Levels, Band? Band)>();
        foreach (var level in Enumerable.Range(0, ours.Length).OrderBy(level => ours[level]?.From ?? double.PositiveInfinity))
        {
            if (
                ours[level] is { } next
                && groups is [.., (var levels, { } before)]
                && before.To <= next.From
                && pieces.Exists(piece =>
                    piece.Band.From <= before.From && next.From < piece.Band.To && (next.To <= piece.Band.To || double.IsInfinity(next.To))
                )
            )
            {
                groups[^1] = ([.. levels, level], new Band(before.From, next.To));
            }
            else
            {
                groups.Add(([level], ours[level]));
            }
        }

        if (groups.Count == ours.Length)
        {
            return ours;
        }

        var groupOf = groups.SelectMany((group, k) => group.Levels.Select(level => (level, k))).ToDictionary();
        Variable = given with
        {
            Labels = groups.ConvertAll(group => group.Levels is [var only] ? given.Labels[only] : group.Band!.Value.Label()),
            Bands = groups.ConvertAll(group => group.Band ?? new(double.NaN, double.NaN)),
            Codes = Array.ConvertAll(given.Codes, code => groupOf[code]),
        };
        Remark = $"The bands of {given.Name} were added up to those of {standard}.";
        return [.. groups.Select(group => group.Band)];
    }

    private void MatchBands(List<Piece> pieces, Band?[] ours)
    {
        var top = ours.Max(band => band?.To);
        var endsInBound = given.Bands is null && given.Labels.Where(label => label != Variable.MissingLabel).All(BandLabels.IsBound);
        foreach (var (level, band) in ours.Index().Where(pair => pair.Item is not null).Select(pair => (pair.Index, pair.Item!.Value)))
        {
            var name = $"{given.Name} band {Wording.Quote(Variable.Labels[level])}";
            var inside = pieces.Where(piece => piece.Band.From < band.To && piece.Band.To > band.From).ToList();
            foreach (var (label, piece) in inside)
            {
                levelOf[label] = level;

                // A study that stops at a great age, or at the end of a file's last lower bound, means the whole of that band.
                var standsForOpen =
                    band.To == top
                    && piece.From >= band.From
                    && double.IsInfinity(piece.To)
                    && (band.To >= OldEnoughToBeOpen || (BandLabels.IsBound(label) && piece.From == band.From));
                if (standsForOpen && piece.To > band.To)
                {
                    Warnings.Add($"The {name} takes all the weight that {standard} gives from {Wording.Number(piece.From)} up.");
                }
                else if (piece.From < band.From || piece.To > band.To)
                {
                    Fault ??= new(
                        $"the {name} splits the band {piece.Label()} of {standard}, whose weight cannot be divided",
                        $"Use breaks that the standard has too: {Wording.List([.. pieces.Select(p => Wording.Number(p.Band.From)), Wording.Number(pieces[^1].Band.To)], 25)}."
                    );
                }
            }

            if (endsInBound && double.IsInfinity(band.To) && inside.Count > 1 && band.From < UsualLastBand)
            {
                Warnings.Add(
                    $"The {name} is read as {Wording.Number(band.From)} and over, and takes all the weight that {standard} gives from there up. If it has an end, label the bands as ranges."
                );
            }

            var hasGap = inside.Zip(inside.Skip(1)).Any(pair => pair.First.Band.To < pair.Second.Band.From);
            if (inside.Count > 0 && (inside[0].Band.From > Math.Max(0, band.From) || inside[^1].Band.To < band.To || hasGap))
            {
                Fault ??= new($"{standard} covers only part of the {name}", "Add the missing bands to the standard, or change the study's breaks.");
            }
        }
    }

    /// <summary>A band of the standard.</summary>
    private sealed record Piece(string Label, Band Band);
}
