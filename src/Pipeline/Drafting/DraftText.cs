using System.Globalization;
using System.Text;

namespace AtRisk.Pipeline;

/// <summary>A study file being written, with a comment beside each line that says how sure it is.</summary>
/// <param name="folder">Where it will be saved; null to write paths as they were given.</param>
internal sealed class DraftText(string? folder)
{
    private const int CommentColumn = 36;

    private readonly StringBuilder text = new();

    // The keys of this section that the user has given.
    private readonly HashSet<string> given = [];
    private readonly HashSet<string> names = new(["age", "period", "since_entry", "person_years", "ticks"], StringComparer.OrdinalIgnoreCase);

    /// <summary>What the user must settle before the study can run.</summary>
    public List<string> Gaps { get; } = [];

    /// <summary>Whether the lines being written are only a pattern for the user.</summary>
    public bool IsCommentedOut { get; set; }

    public static string Quote(string value) =>
        "\""
        + string.Concat(
            value.Select(c =>
                c is '"' or '\\' ? $"\\{c}"
                : char.IsControl(c) ? $"\\u{(int)c:X4}"
                : c.ToString()
            )
        )
        + "\"";

    public static string List(IEnumerable<string> values) => $"[{string.Join(", ", values.Select(Quote))}]";

    public static string Numbers(IEnumerable<double> values) =>
        $"[{string.Join(", ", values.Select(value => double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf") : value.ToString("R", CultureInfo.InvariantCulture)))}]";

    /// <summary>An inline table of values that are TOML already.</summary>
    public static string Table(IEnumerable<(string Key, string Value)> pairs) =>
        $"{{ {string.Join(", ", pairs.Select(pair => $"{Key(pair.Key)} = {pair.Value}"))} }}";

    /// <summary>Keeps a name from being given to anything else. False if it has been.</summary>
    public bool Reserve(string name) => names.Add(name);

    /// <summary>A plain name that nothing else in the study has.</summary>
    public string NewName(string wanted)
    {
        var plain = string.Join('_', UsualNames.Words(wanted).Select(word => string.Concat(word.Where(char.IsAsciiLetterOrDigit)))).Trim('_');
        plain = plain is [>= 'a' and <= 'z', ..] ? plain : "x" + plain;
        return Enumerable.Range(1, int.MaxValue - 1).Select(k => k == 1 ? plain : $"{plain}_{Wording.Number(k)}").First(Reserve);
    }

    public void Gap() => text.Append('\n');

    public void Section(string name)
    {
        Gap();
        given.Clear();
        Line($"[{name}]", null);
    }

    public void Comment(string comment)
    {
        foreach (var line in comment.Split('\n'))
        {
            text.Append("# ").Append(Wording.Printable(line)).Append('\n');
        }
    }

    public void Set(string key, string value, string? comment = null)
    {
        if (!given.Contains(key))
        {
            Line($"{key} = {value}", comment);
        }
    }

    public void Guess(string key, string value, string? why = null) => Set(key, value, why is null ? "guess" : $"guess: {why}");

    public void Guess(string key, SampledColumn column, string? why = null) => Guess(key, Quote(column.Name), why);

    /// <summary>A setting that is left out, for the user to take up.</summary>
    public void Offer(string key, string value, string comment) => Line($"# {key} = {value}", comment);

    /// <summary>A setting that is needed and could not be guessed.</summary>
    public void Ask(string key, string value, string what)
    {
        Offer(key, value, $"to do: {what}");
        Gaps.Add($"{key}: {what}");
    }

    /// <summary>A guess, which is asked instead if there is a doubt about it.</summary>
    public void GuessUnless(string? doubt, string key, string value, string why)
    {
        if (doubt is null)
        {
            Guess(key, value, why);
        }
        else
        {
            Ask(key, value, doubt);
        }
    }

    /// <summary>Something to settle that is no one setting.</summary>
    public void ToDo(string what)
    {
        Comment($"To do: {what}");
        Gaps.Add(what.Replace('\n', ' '));
    }

    /// <summary>A needed setting whose default would run and be wrong. The study is refused until it is filled in.</summary>
    public void Demand(string key, string what)
    {
        Set(key, "\"?\"", $"to do: {what}");
        Gaps.Add($"{key}: {what}");
    }

    /// <summary>Names a section's file, and how its times are written if they are not dates.</summary>
    public void File(SampledFile file, bool hasTimes)
    {
        List<string> paths =
        [
            .. file.Paths.Select(path => path == "-" || folder is null || Path.IsPathRooted(path) ? path : Path.GetRelativePath(folder, path)),
        ];
        paths = paths.ConvertAll(path => path.Replace(Path.DirectorySeparatorChar, '/'));
        if (paths.Count > 0)
        {
            Set("file", paths is [var one] ? Quote(one) : List(paths));
        }

        foreach (var (key, value) in file.Named.Keys)
        {
            if (key == "database" && Secrets.Mask(value) != value)
            {
                Demand(key, "its address has a password, so put it in an environment variable and write { env = \"NAME\" }");
            }
            else
            {
                Set(key, value);
                given.Add(key);
            }
        }

        if (file.Stack is { } stack)
        {
            Guess("stack", Table([(stack.Name, Quote(stack.Pattern))]), "these columns are read as rows");
        }

        if (hasTimes && file.UsesYears)
        {
            Guess("date_format", "\"years\"", "times look like decimal years");
        }
        else if (hasTimes && file.UsesDayNumbers && !given.Contains("date_format"))
        {
            Ask("date_format", "\"excel\"", "times look like day numbers; say \"excel\", \"sas\" (also for Stata) or \"unix\" (for R)");
        }
    }

    /// <summary>Lists the columns that were given no part, and passes on what the reader could not settle.</summary>
    public void Rest(SampledFile file, string section)
    {
        if (file.Free.Any())
        {
            Comment($"Columns not used: {Wording.List([.. file.Free.Select(column => column.Name)], 30)}");
        }

        if (file.Obstacle?.Replace("cohort.", section + ".", StringComparison.Ordinal) is { } obstacle)
        {
            ToDo(obstacle);
        }
    }

    public override string ToString() => text.ToString();

    public static string Key(string key) => key.Length > 0 && key.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-') ? key : Quote(key);

    private void Line(string line, string? comment) =>
        text.Append(IsCommentedOut && line[0] != '#' ? "# " : "")
            .Append(comment is null ? line : $"{line.PadRight(CommentColumn - 2)}  # {Wording.Printable(comment)}")
            .Append('\n');
}
