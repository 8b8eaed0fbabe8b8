namespace AtRisk.StudyFile;

/// <summary>The column that holds a figure: <c>"rate"</c>, or one for each level of a variable, <c>{ sex = { M = "Male", F = "Female" } }</c>.</summary>
/// <param name="Setting">The study key that names it.</param>
/// <param name="Variable">The variable whose level picks the column; null when there is one column.</param>
/// <param name="Choices">The column of each level; one, with an empty level, when there is no variable.</param>
internal sealed record FigureColumn(string Setting, string? Variable, IReadOnlyList<(string Level, string Column)> Choices)
{
    public static FigureColumn Read(Section section, string key)
    {
        var setting = section.KeyPath(key);
        if (section.Raw(key)?.Value is not SettingTable)
        {
            return new(setting, null, [("", section.RequiredText(key, key))]);
        }

        var outer = section.Child(key)!;
        if (outer.Keys is [var variable] && outer.Raw(variable)!.Value is SettingTable { Count: > 0 })
        {
            var levels = outer.Child(variable)!;
            return new(setting, variable, [.. levels.Keys.Select(level => (level, levels.Text(level) ?? ""))]);
        }

        outer.AllowAll();
        section.Fail(
            key,
            $"{setting} is neither a column nor a column for each level of one variable",
            "Give \"column\", or such as { sex = { M = \"Male\", F = \"Female\" } }."
        );
        return new(setting, null, [("", "")]);
    }
}
