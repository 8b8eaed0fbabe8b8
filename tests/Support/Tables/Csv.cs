using Microsoft.VisualBasic.FileIO;

namespace AtRisk.Tests;

internal static class Csv
{
    /// <summary>Each row of a file that the program or R wrote, by the names of its columns.</summary>
    public static List<Dictionary<string, string>> Rows(string path)
    {
        using var parser = new TextFieldParser(path) { Delimiters = [","], TrimWhiteSpace = false };
        var names = parser.ReadFields()!;
        var rows = new List<Dictionary<string, string>>();
        while (parser.ReadFields() is { } fields)
        {
            rows.Add(names.Zip(fields).ToDictionary());
        }

        return rows;
    }
}
