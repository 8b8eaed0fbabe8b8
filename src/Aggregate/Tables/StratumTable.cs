using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>Person-time and events by cell, as columns of equal length. Rows are in the order of their variables' levels; those of grouped data stay as the file had them.</summary>
internal sealed record StratumTable
{
    public required IReadOnlyList<Variable> Variables { get; init; }

    /// <summary>All 0 when <see cref="HasPersonTime"/> is false.</summary>
    public required double[] PersonYears { get; init; }

    public required IReadOnlyList<OutcomeCounts> Outcomes { get; init; }

    /// <summary>The means of scales and exposures, or the numeric columns of grouped data.</summary>
    public IReadOnlyList<NumberColumn> Numbers { get; init; } = [];

    /// <summary>Exact person-time, of which <see cref="PersonYears"/> is <c>(double)ticks / TicksPerYear</c>; null for grouped data.</summary>
    public long[]? Ticks { get; init; }

    public long TicksPerYear { get; init; }

    /// <summary>False for grouped data that give only observed and expected counts, or only deaths by cause.</summary>
    public bool HasPersonTime { get; init; } = true;

    /// <summary>How many have time in the table; null for grouped data, and for a stored table that does not say.</summary>
    public long? Persons { get; init; }

    public int Rows => PersonYears.Length;

    public Variable? FindVariable(string name) => Variables.FirstOrDefault(variable => variable.Name == name);

    public OutcomeCounts? FindOutcome(string name) => Outcomes.FirstOrDefault(outcome => outcome.Name == name);

    public bool HasOwnTimes => Outcomes.Any(outcome => outcome.Own is not null);

    /// <summary>The table as one outcome sees it: with its time at risk, and the means over that time.</summary>
    public StratumTable For(OutcomeCounts outcome) =>
        outcome.Own is { } own
            ? this with
            {
                Ticks = own.Ticks,
                PersonYears = own.PersonYears,
                Numbers = own.Numbers,
                Outcomes = [outcome with { Own = null }],
            }
            : this;

    /// <summary>Some rows of grouped data, in this order.</summary>
    public StratumTable Pick(int[] rows)
    {
        T[] Of<T>(T[] column) => Array.ConvertAll(rows, row => column[row]);
        return this with
        {
            Variables = [.. Variables.Select(variable => variable with { Codes = Of(variable.Codes) })],
            PersonYears = Of(PersonYears),
            Outcomes =
            [
                .. Outcomes.Select(outcome => new OutcomeCounts(
                    outcome.Name,
                    Of(outcome.Events),
                    outcome.Expected is null ? null : Of(outcome.Expected)
                )),
            ],
            Numbers = [.. Numbers.Select(column => column with { Values = Of(column.Values) })],
        };
    }

    public NumberColumn? FindNumber(string name) => Numbers.FirstOrDefault(column => column.Name == name);
}

internal enum VariableKind
{
    /// <summary>A fixed characteristic, or a factor of grouped data.</summary>
    Stratum,
    Age,
    Calendar,

    /// <summary>Time since entry or since another date.</summary>
    Scale,
    Exposure,

    /// <summary>A category that changes over time.</summary>
    Category,
}

/// <summary>An axis of the table.</summary>
/// <param name="Name">The study's name for it.</param>
/// <param name="Kind">What it measures.</param>
/// <param name="Labels">Its levels in order. Some may have no row.</param>
/// <param name="Bands">The bounds of each level, for banded variables; these have <c>NAME_from</c> and <c>NAME_to</c> columns. The missing level has NaN bounds.</param>
/// <param name="Codes">Each row's index into the labels.</param>
internal sealed record Variable(string Name, VariableKind Kind, IReadOnlyList<string> Labels, IReadOnlyList<Band>? Bands, int[] Codes)
{
    /// <summary>The name of calendar time as an origin, and as a scale that every dated cohort has.</summary>
    public const string Calendar = "calendar";

    /// <summary>After the name of a scale or an exposure, it names the exact value at an instant.</summary>
    public const string ValueSuffix = "_value";

    /// <summary>The label of a stratum that was not filled in. It sorts last.</summary>
    public const string MissingLabel = Lexis.Codes.MissingLabel;

    /// <summary>How many rows of a shard's own files spelt each level in each way, so that a merge can spell them as one run would.</summary>
    public IReadOnlyList<(string Spelling, long Rows)>? Spellings { get; init; }

    /// <summary>The codes of levels that are a file's value labels. They give the levels their order, in a merge too.</summary>
    public StoredCodes StoredCodes { get; init; } = StoredCodes.None;

    /// <summary>How many persons have time at each level, if that is known. One person may have it at several.</summary>
    public IReadOnlyList<long>? Persons { get; init; }

    public bool IsAge => IsAgeNamed(Name, Kind);

    public static bool IsAgeNamed(string name, VariableKind kind) =>
        kind == VariableKind.Age
        || (kind is VariableKind.Stratum or VariableKind.Scale && name.ToUpperInvariant().Split('_', '.', '-', ' ').Any(IsAgeWord));

    private static bool IsAgeWord(string word) =>
        word.TrimEnd("0123456789".ToCharArray()) is "AGE" or "AGES" or "AGEGR" or "AGEGRP" or "AGEGROUP" or "AGEBAND" or "AGECAT";
}

/// <summary>The columns <c>events_NAME</c> and, with reference rates, <c>expected_NAME</c>.</summary>
internal sealed record OutcomeCounts(string Name, long[] Events, double[]? Expected)
{
    /// <summary>Its own time at risk, which the expected counts are of; null when it has the table's.</summary>
    public OwnTime? Own { get; init; }

    /// <summary>What a map of causes calls it.</summary>
    public string? Title { get; init; }

    /// <summary>Null unless it comes from a map of causes, and for a stored table that does not say.</summary>
    public MappedCauses? Causes { get; init; }
}

/// <summary>The causes that an outcome counts, of the map in one section of the study.</summary>
internal sealed record MappedCauses(string Map, IReadOnlyList<string> Keys);

/// <summary>The time that is at risk of one outcome, with the means over that time.</summary>
internal sealed record OwnTime(long[] Ticks, double[] PersonYears, IReadOnlyList<NumberColumn> Numbers);

/// <summary>A numeric column under its full name, such as <c>dose_mean</c>. NaN where a row has no value.</summary>
internal sealed record NumberColumn(string Name, double[] Values);
