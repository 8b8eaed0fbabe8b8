using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>A variable of the rates.</summary>
/// <param name="Variable">The study's name for it.</param>
/// <param name="Breaks">For a banded variable, every finite bound of the file's bands, ascending, at which follow-up must be cut; null for a level.</param>
internal sealed record ReferenceKey(string Variable, IReadOnlyList<double>? Breaks);

/// <summary>A level by its label in the cohort, or a band that no break of the key cuts.</summary>
internal readonly record struct ReferenceCoordinate(string? Level, Band Band);

/// <summary>One dimension of the grid of rates, whose positions are numbered from 0.</summary>
internal abstract class RateAxis(ReferenceKey key)
{
    public const int Nowhere = -1;

    public ReferenceKey Key => key;

    public abstract int Size { get; }

    /// <summary>The position of a coordinate, or <see cref="Nowhere"/>.</summary>
    /// <param name="coordinate">What to look for.</param>
    /// <param name="reusedEdge">Set when the coordinate lay beyond the axis and took its edge; otherwise left alone.</param>
    public abstract int Find(ReferenceCoordinate coordinate, ref bool reusedEdge);

    /// <summary>Why <see cref="Find"/> found nothing, and what to do.</summary>
    public abstract Fault Explain(ReferenceCoordinate coordinate);

    /// <summary>A position in words that do not depend on how the file spelt it.</summary>
    public abstract string Name(int position);

    public abstract string Describe(ReferenceCoordinate coordinate);
}

/// <summary>The stretches between all the bounds of a file's bands. A stretch that no band covers is a position with no rates.</summary>
internal sealed class BandAxis : RateAxis
{
    // No table of single years of age would stop in youth and serve a person of this age.
    private const double AdultAge = 35;
    private const double NearYears = 10;

    private readonly double[] bounds;
    private readonly bool reuseEdges;

    // The bounds may be the numbers of age groups, so the open band at the top must not be given to adults.
    private readonly bool looksNumbered;

    // The open band at the top may be one year only: time from here on has its rates, and is counted as beyond them.
    private readonly double? likelyEnd;

    public BandAxis(string variable, IEnumerable<Band> bands, bool reuseEdges, bool looksNumbered = false, double? likelyEnd = null)
        : this(variable, [.. bands.SelectMany(band => new[] { band.From, band.To }).Distinct().Order()], reuseEdges, looksNumbered, likelyEnd) { }

    private BandAxis(string variable, double[] bounds, bool reuseEdges, bool looksNumbered, double? likelyEnd)
        : base(new(variable, [.. bounds.Append(looksNumbered ? AdultAge : likelyEnd ?? double.NaN).Where(double.IsFinite).Distinct().Order()]))
    {
        this.likelyEnd = looksNumbered ? null : likelyEnd;
        this.bounds = bounds;
        this.reuseEdges = reuseEdges;
        this.looksNumbered = looksNumbered;
    }

    public override int Size => bounds.Length - 1;

    /// <summary>The first and last positions that a band touches; -1 and <see cref="Size"/> are beyond the ends.</summary>
    public (int First, int Last) Span(Band band)
    {
        var at = bounds.AsSpan().BinarySearch(band.From);
        var first = at >= 0 ? at : ~at - 1;
        var last = first;
        while (last < Size && bounds[last + 1] < band.To)
        {
            last++;
        }

        return (first, last);
    }

    public override int Find(ReferenceCoordinate coordinate, ref bool reusedEdge)
    {
        if (IsMistaken(coordinate))
        {
            return Nowhere;
        }

        var (first, last) = Span(coordinate.Band);
        if (first < 0 || last == Size)
        {
            if (!reuseEdges || double.IsNaN(coordinate.Band.From))
            {
                return Nowhere;
            }

            first = Math.Clamp(first, 0, Size - 1);
            last = Math.Clamp(last, 0, Size - 1);
            reusedEdge = true;
        }

        reusedEdge |= coordinate.Band.From >= likelyEnd;
        return first == last ? first : Nowhere;
    }

    public override Fault Explain(ReferenceCoordinate coordinate)
    {
        var (first, last) = Span(coordinate.Band);
        if (double.IsNaN(coordinate.Band.From))
        {
            return new($"some records have no {Key.Variable}", "Fill it in, or leave those records out.");
        }

        if (IsMistaken(coordinate))
        {
            return BandLabels.NumberedFault with { Reason = $"the file's column for {Key.Variable} {BandLabels.NumberedFault.Reason}" };
        }

        return Math.Max(first, 0) < Math.Min(last, Size - 1)
            ? new(
                $"that band of {Key.Variable} spans several of the file's, with a break at {Wording.Number(bounds[Math.Max(first, 0) + 1])}",
                $"Use bands of {Key.Variable} that each lie within one of the file's."
            )
            : new(
                $"the file's bands of {Key.Variable} cover only {new Band(bounds[0], bounds[^1]).Label()}",
                IsJustBeyond(coordinate.Band)
                    ? "Add the rates, keep follow-up within them, or set reference.beyond = \"nearest\" if the edge band's rates hold there too."
                    : $"Add the rates, or keep follow-up within them. If they should cover it, check the column that reference.match names for {Key.Variable}, and its unit."
            );
    }

    private bool IsMistaken(ReferenceCoordinate coordinate) => looksNumbered && coordinate.Band.From >= AdultAge;

    // Far beyond the bands, the nearest rates would hide a wrong column or unit.
    private bool IsJustBeyond(Band band) => band.From < bounds[^1] + NearYears && band.To > bounds[0] - NearYears;

    public override string Name(int position) => new Band(bounds[position], bounds[position + 1]).Label();

    public override string Describe(ReferenceCoordinate coordinate)
    {
        var (first, last) = Span(coordinate.Band);
        return double.IsNaN(coordinate.Band.From) ? Variable.MissingLabel
            : first == last && first >= 0 && last < Size ? Name(first)
            : coordinate.Band.Label();
    }
}

/// <summary>The levels of a file's column. Case does not matter, and numbers compare as numbers.</summary>
internal sealed class LevelAxis : RateAxis
{
    private readonly List<string> levels = [];
    private readonly Dictionary<string, int> positions = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> codes = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Makes an axis with a position for each distinct label.</summary>
    /// <param name="variable">The study's name for it.</param>
    /// <param name="labels">The file's labels.</param>
    /// <param name="codes">The file's label for each of the cohort's that differs.</param>
    public LevelAxis(string variable, IEnumerable<string> labels, IEnumerable<(string Cohort, string File)> codes)
        : base(new(variable, null))
    {
        foreach (var label in labels.Where(label => positions.TryAdd(Codes.Canonical(label), levels.Count)))
        {
            levels.Add(label);
        }

        foreach (var (cohort, file) in codes)
        {
            this.codes[Codes.Canonical(cohort)] = Codes.Canonical(file);
        }
    }

    public override int Size => levels.Count;

    /// <summary>The position of one of the file's own labels.</summary>
    public int Position(string label) => positions.GetValueOrDefault(Codes.Canonical(label), Nowhere);

    public override int Find(ReferenceCoordinate coordinate, ref bool reusedEdge)
    {
        var level = Codes.Canonical(Describe(coordinate));
        return positions.GetValueOrDefault(codes.GetValueOrDefault(level, level), Nowhere);
    }

    public override Fault Explain(ReferenceCoordinate coordinate)
    {
        var level = Describe(coordinate);
        var sought = codes.GetValueOrDefault(Codes.Canonical(level), level);
        var example = $"{Key.Variable} = {{ {Wording.Quote(level)} = \"...\" }}";
        return new(
            $"the rates have no {Key.Variable} {Wording.Quote(sought)}, only {Wording.Printable(Wording.List(levels))}",
            $"Add the rates. If they are there under another code, look it up in the file's documentation and give it: reference.codes.{example}"
        );
    }

    public override string Name(int position) => Codes.Canonical(levels[position]).ToUpperInvariant();

    public override string Describe(ReferenceCoordinate coordinate) =>
        string.IsNullOrEmpty(coordinate.Level) ? Variable.MissingLabel : coordinate.Level;
}
