using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.StudyFile;

/// <summary>Reads <c>codes.VARIABLE</c> where it says which labels a file's codes stand for.</summary>
internal static class CodeBookSettings
{
    private static readonly OrderedDictionary<string, string[]> Schemes = new()
    {
        ["five-year"] = ["", "0-4", .. FromFive()],
        ["seer"] = ["<1", "1-4", .. FromFive()],
    };

    /// <summary>The code book of each variable under <c>codes</c>.</summary>
    public static Dictionary<string, CodeBook> ReadAll(Section section, IReadOnlyCollection<string> variables)
    {
        var codes = section.Child("codes");
        foreach (var name in codes?.Keys.Except(variables) ?? [])
        {
            codes!.Fail(name, $"{codes.KeyPath(name)} is for no variable here", $"Give codes only for these: {Wording.List(variables)}.");
        }

        return codes?.Keys.ToDictionary(name => name, name => Read(codes, name)) ?? [];
    }

    /// <summary>A scheme's name, or a table of codes and labels. Where only one side of the table is bare numbers, those are the codes.</summary>
    public static CodeBook Read(Section codes, string variable)
    {
        List<(string Code, string Label)> pairs;
        string? scheme = null;
        if (codes.Raw(variable)?.Value is SettingTable)
        {
            var table = codes.Child(variable)!;
            pairs = [.. table.Keys.SelectMany(key => table.Texts(key).Select(value => (key, value)))];
            if (pairs.TrueForAll(pair => BandLabels.IsBound(pair.Label)) && !pairs.TrueForAll(pair => BandLabels.IsBound(pair.Code)))
            {
                pairs = pairs.ConvertAll(pair => (pair.Label, pair.Code));
            }
        }
        else
        {
            scheme = codes.Choice(variable, [.. Schemes.Keys]);
            pairs = [.. Schemes[scheme].Select((label, code) => (Wording.Number(code), label)).Where(pair => pair.label != "")];
        }

        var labels = new Dictionary<string, string>();
        foreach (var (code, _) in pairs.Where(pair => !labels.TryAdd(Codes.Key(pair.Code), pair.Label)))
        {
            codes.Fail(
                variable,
                $"{codes.KeyPath(variable)} gives the code {Wording.Quote(code)} two meanings",
                "Give each code one label, such as: 1 = \"0-4\""
            );
        }

        return new(codes.KeyPath(variable), labels) { Scheme = scheme };
    }

    public static string? Layout(CodeBook? book, string subject, string variable) =>
        book?.Scheme is { } scheme ? $"In {subject}, the groups of {variable} were numbered by the {scheme} scheme." : null;

    private static IEnumerable<string> FromFive() => Enumerable.Range(1, 17).Select(k => k < 17 ? $"{5 * k}-{(5 * k) + 4}" : "85+");
}
