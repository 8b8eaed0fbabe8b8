using System.Runtime.CompilerServices;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>What a row's codes make it: an event of these outcomes, and whether its code was missing from the map.</summary>
internal sealed record EventKind(int[] Outcomes, string? UnmappedCode = null);

/// <summary>Decides from a row's codes whether it is an event, and of which outcomes.</summary>
internal sealed class EventCodes
{
    private readonly EventKind plain;
    private readonly CodeMap? map;
    private readonly LevelColumn<bool>? codes;
    private readonly LevelColumn<bool>? status;
    private readonly LevelColumn<string>? revisions;
    private readonly Dictionary<long, EventKind> mapped = [];
    private readonly Buffer<int> found = new();

    public EventCodes(OutcomePlan plan, int firstOutcome, CodeMap? map, InputTable table)
    {
        var section = $"outcomes.{plan.Name}";
        plain = new([firstOutcome]);
        this.map = map;
        var ranges = plan.Icd.SelectMany(pattern => IcdRange.Parse(pattern)!).ToList();
        var isEvent =
            map is not null ? code => code.Length > 0
            : ranges.Count > 0 ? field => IcdCode.AllIn(field).Exists(code => ranges.Exists(range => range.Holds(code)))
            : Codes.AnyOf(plan.Values);
        codes = plan.Column is null ? null : table.Levels(plan.Column, section + ".column", isEvent);
        status = plan.Map?.Status is var (column, values) ? table.Levels(column, section + ".status.column", Codes.AnyOf(values)) : null;
        revisions = plan.Map?.Revision is { } names ? table.Levels(names.Records, section + ".revision", revision => revision) : null;
    }

    /// <summary>Without codes, every date is an event.</summary>
    public bool HasCodes => codes is not null;

    /// <summary>The codes met, for a message.</summary>
    public IReadOnlyCollection<string> Seen =>
        codes is null ? [] : [.. Enumerable.Range(1, codes.Levels.Count - 1).Select(codes.Levels.Label).Order(Aggregate.NaturalOrder.Instance)];

    public void Load(Batch rows)
    {
        codes?.Load(rows);
        status?.Load(rows);
        revisions?.Load(rows);
    }

    public bool IsEvent(int row) => (status ?? codes)?[row] ?? true;

    /// <summary>The rows that are events, found without a branch, which would be mispredicted on every other death.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> EventRows(int rows)
    {
        var column = status ?? codes!;
        var count = 0;
        var levels = column.Codes;
        var isEvent = column.Meanings;
        var list = found.Resize(rows);
        for (var row = 0; row < list.Length; row++)
        {
            list[count] = row;
            count += isEvent[levels[row]] ? 1 : 0;
        }

        return list[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EventKind KindOf(int row) => map is null ? plain : Mapped(row);

    private EventKind Mapped(int row)
    {
        var key = ((revisions?.Codes[row] ?? 0) * (Levels.Most + 1L)) + codes!.Codes[row];
        if (!mapped.TryGetValue(key, out var kind))
        {
            var revision = revisions?[row] ?? "";
            var code = codes.Levels.Label(codes.Codes[row]).ToUpperInvariant();
            var codesFound = IcdCode.AllIn(code).ConvertAll(one => map!.Find(revision, one));
            var name = code.Length == 0 ? "no code" : Wording.Quote(code) + (revisions is null ? "" : $" of revision {Wording.Quote(revision)}");
            var isMapped = codesFound.Count > 0 && !codesFound.Contains(null);
            var outcomes = codesFound.DefaultIfEmpty().SelectMany(ofCode => ofCode ?? map!.Unmapped);
            kind = new([.. outcomes.Distinct()], isMapped ? null : name);
            mapped[key] = kind;
        }

        return kind;
    }
}
