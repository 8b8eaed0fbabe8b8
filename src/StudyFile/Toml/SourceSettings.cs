using AtRisk.Ingest;

namespace AtRisk.StudyFile;

/// <summary>The keys that any section naming an input table may have.</summary>
internal static class SourceSettings
{
    /// <summary>Reads <c>file</c> and the format keys.</summary>
    /// <param name="section">The section that names the table.</param>
    /// <param name="supplied">Tables that a program handed over, by section; such a section needs no file.</param>
    public static TableSource Read(Section section, IReadOnlyDictionary<string, MemoryTable> supplied)
    {
        var memory = supplied.GetValueOrDefault(section.Path);
        if (memory is null)
        {
            section.Require("file", "\"data.csv\"");
        }

        var options = new ReadOptions
        {
            DateFormat = section.Text("date_format"),
            YearPivot = section.Integer("year_pivot", 1400, 2300),
            PartialDates = section.Has("partial_dates") && section.Choice("partial_dates", "error", "middle") == "middle",
            Delimiter = Delimiter(section),
            DecimalMark = section.Has("decimal") ? section.Choice("decimal", ".", ",")[0] : null,
            Encoding = section.Text("encoding"),
            Sheet = section.Text("sheet"),
            Missing = section.Has("missing") ? section.Texts("missing") : null,
        };
        if (DateFormat.Parse(options.DateFormat) is null)
        {
            section.Fail("date_format", $"{section.KeyPath("date_format")} is {Wording.Quote(options.DateFormat!)}", DateFormat.Help);
        }
        else if (DateFormat.HasShortYear(options.DateFormat) && options.YearPivot is null)
        {
            section.Fail(
                "date_format",
                $"{section.KeyPath("date_format")} has a two-digit year",
                ValueRules.PivotRemedy(section.KeyPath("year_pivot"))
            );
        }

        if (options.Encoding is { } encoding && TextEncodings.Named(encoding) is null)
        {
            section.Fail("encoding", $"{section.KeyPath("encoding")} is {Wording.Quote(encoding)}", TextEncodings.Help);
        }

        var paths = section.Paths("file");
        if (section.Has("file") && section.Items("file").Count == 0)
        {
            section.Fail("file", $"{section.KeyPath("file")} is an empty list", "Name at least one file.");
        }

        if (paths.Any(path => path.Contains('\0')))
        {
            section.Fail(
                "file",
                $"{section.KeyPath("file")} holds a character that no path can",
                "Write a Windows path in single quotes, or with forward slashes."
            );
        }

        section.Sources.Add(new(section.Path, paths, options) { Memory = memory });
        return section.Sources[^1];
    }

    private static char? Delimiter(Section section)
    {
        // Not through Text, which would trim a tab or a space away.
        switch (section.Raw("delimiter")?.Value is { } value ? (value as string ?? "").ToLowerInvariant() : null)
        {
            case null:
                return null;
            case "tab" or "\\t":
                return '\t';
            case "space":
                return ' ';
            case "comma":
                return ',';
            case "semicolon":
                return ';';
            case "pipe":
                return '|';
            case [var mark] when TextLayout.CanDelimit(mark):
                return mark;
            default:
                section.Fail(
                    "delimiter",
                    $"{section.KeyPath("delimiter")} is not a delimiter",
                    "Give one mark, such as \",\", \";\" or \"|\"; or \"tab\" or \"space\"."
                );
                return null;
        }
    }
}
