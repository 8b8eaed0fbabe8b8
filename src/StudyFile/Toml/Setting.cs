using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>A value of the study as it was written, with where it was written.</summary>
/// <param name="Value">A string, double, bool, <see cref="DateOnly"/>, list of settings, or <see cref="SettingTable"/>.</param>
/// <param name="Origin">Where it stands.</param>
internal sealed record Setting(object Value, Origin Origin)
{
    /// <summary>Text has its accents composed, as text in the data has.</summary>
    public object Value { get; init; } = Value is string text ? Accents.Compose(text) : Value;

    /// <summary>Text as it was typed, for a file system or a database, which make their own comparisons.</summary>
    public string? Verbatim { get; } = (Value as string)?.Trim();

    /// <summary>A number's digits as they were typed, for where it stands for a code: 204.0 is not 204, and a double holds only 15.</summary>
    public string? Digits { get; init; }
}

/// <summary>Settings by key, in the order written.</summary>
internal sealed class SettingTable : OrderedDictionary<string, Setting>;

/// <summary>Where a setting stands.</summary>
/// <param name="Source">The study file's name, or the option that set it.</param>
/// <param name="Line">From 1; 0 when there is no line.</param>
/// <param name="Folder">What paths in it are relative to.</param>
internal sealed record Origin(string Source, int Line, string Folder)
{
    public override string ToString() => Line > 0 ? $"{Source}, line {Wording.Number(Line)}" : Source;
}
