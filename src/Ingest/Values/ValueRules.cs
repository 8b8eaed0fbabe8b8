using System.Text;

namespace AtRisk.Ingest;

/// <summary>A source's options, made ready for decoding values.</summary>
internal sealed class ValueRules
{
    // What R, SAS, Stata, SQL, pandas and spreadsheets write. Case matters: Na is sodium.
    public static readonly string[] UsualMarkers =
    [
        "NA",
        "na",
        ".",
        "NULL",
        "null",
        "Null",
        "N/A",
        "n/a",
        "#N/A",
        "#NULL!",
        "NaN",
        "nan",
        "NaT",
        "<NA>",
        "\\N",
    ];

    private readonly string section;
    private readonly byte[][] markers;
    private readonly bool[] startsMarker = new bool[256];

    public ValueRules(TableSource source, Func<Place, string> describe)
    {
        (section, Options, Describe) = (source.Section, source.Options, describe);
        Dates = DateFormat.Parse(Options.DateFormat)
            ?? throw new BadStudyException($"{Key("date_format")} is {Wording.Quote(Options.DateFormat!)}.\n{DateFormat.Help}");
        StatesCodePage = Options.Encoding is { } name && TextEncodings.Named(name) is not (UTF8Encoding or UnicodeEncoding or UTF32Encoding);
        markers = [.. (Options.Missing ?? UsualMarkers).Select(marker => Encoding.UTF8.GetBytes(marker.Trim())).Where(marker => marker.Length > 0)];
        foreach (var marker in markers)
        {
            startsMarker[marker[0]] = true;
            HasNumericMarkers |= marker.AsSpan().ContainsAnyInRange((byte)'0', (byte)'9');
        }
    }

    public ReadOptions Options { get; }

    public Func<Place, string> Describe { get; }

    public DateFormat Dates { get; }

    /// <summary>Whether the study names an encoding older than Unicode, so that U+FFFD can only stand for bytes that are not of it.</summary>
    public bool StatesCodePage { get; }

    /// <summary>Whether a marker such as -9 or 9999-12-31 could pass for a value, so that no value may skip the test for one.</summary>
    public bool HasNumericMarkers { get; }

    public static string PivotRemedy(string key) => $"Set {key} to the first of the hundred years meant: with 1930, 30 is 1930 and 29 is 2029.";

    /// <summary>The full name of a format key, for messages.</summary>
    public string Key(string key) => $"{section}.{key}";

    public string MarkerRemedy(string quoted) => $"Correct the record or, if {quoted} means no value, list it in {Key("missing")}.";

    public bool IsMarker(ReadOnlySpan<byte> text)
    {
        if (startsMarker[text[0]])
        {
            foreach (var marker in markers)
            {
                if (text.SequenceEqual(marker))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
