using AtRisk.Lexis;

namespace AtRisk.Ingest;

/// <summary>Finds the header among a file's first rows, and columns in the header.</summary>
internal static class Header
{
    /// <summary>A name without stray spaces, line breaks or invisible marks, and with its accents composed.</summary>
    public static string Tidy(string name) =>
        Accents.Compose(
            string.Join(' ', name.Replace("\uFEFF", "").Replace("\u200B", "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        );

    public static bool Same(string a, string b) => Tidy(a).Equals(Tidy(b), StringComparison.OrdinalIgnoreCase);

    /// <summary>The first row with the most wanted names; failing that, the first that is about as full as the fullest. -1 when all are empty.</summary>
    /// <param name="rows">Tidy cells.</param>
    /// <param name="wanted">Columns that will be asked for.</param>
    public static (int Row, int Matches) Find(IReadOnlyList<string[]> rows, IReadOnlyCollection<string> wanted)
    {
        var names = new HashSet<string>(wanted.Select(Words), StringComparer.OrdinalIgnoreCase);
        var best = -1;
        var most = 0;
        for (var row = 0; row < rows.Count && most < names.Count; row++)
        {
            var matches = rows[row].Select(Words).Where(names.Contains).Distinct(StringComparer.OrdinalIgnoreCase).Count();
            if (matches > most || (matches > 0 && matches == most && Filled(rows[best]) == 1 && Filled(rows[row]) > 1))
            {
                best = row;
                most = matches;
            }
        }

        if (best >= 0)
        {
            return (best, most);
        }

        // The usual number of cells rather than the greatest, which one broken row or a wordy title would set.
        List<string[]> full = [.. rows.Where(row => Filled(row) > 1).OrderBy(Filled)];
        var usual = full.Count == 0 ? [""] : full[(full.Count - 1) / 2];
        var least = full.Count == 0 ? 1 : Math.Max(2, Filled(usual) - 1);
        return (rows.ToList().FindIndex(row => Filled(row) >= least && Math.Abs(row.Length - usual.Length) <= 1), 0);
    }

    /// <summary>Whether a supposed title has its digits in the same cells as a row of data, as when a file was sorted with its header.</summary>
    public static bool HasRowsAbove(IReadOnlyList<string[]> rows, int header)
    {
        static string Pattern(string[] row) => string.Concat(row.Select(cell => cell.Any(char.IsAsciiDigit) ? '0' : 'a'));
        bool IsData(string[] row) =>
            row.Length == rows[header].Length && Filled(row) >= 2 && Filled(row) * 2 > Filled(rows[header]) && Pattern(row).Contains('0');
        List<string> above = [.. rows.Take(header).Where(IsData).Select(Pattern)];
        return above.Count > 0
            && rows.Skip(header + 1).Where(IsData).Select(Pattern).ToList() is var below
            && (below.Count == 0 || below.Intersect(above).Any());
    }

    public static BadDataException RowsAbove(string header) =>
        new(
            $"{header}: the header is here, but lines above it look like rows of the table and would be lost.\nMove the header to the top, or remove those lines."
        );

    /// <summary>The positions of a name: those spelled exactly so; or else but for case; or else but for what joins its words.</summary>
    public static List<int> Positions(IReadOnlyList<string> columns, string name)
    {
        var exact = new List<int>();
        var sameLetters = new List<int>();
        var sameWords = new List<int>();
        var words = Words(name);
        for (var k = 0; k < columns.Count; k++)
        {
            if (Words(columns[k]).Equals(words, StringComparison.OrdinalIgnoreCase))
            {
                (
                    Tidy(columns[k]) == Tidy(name) ? exact
                    : Same(columns[k], name) ? sameLetters
                    : sameWords
                ).Add(k);
            }
        }

        return exact.Count > 0 ? exact
            : sameLetters.Count > 0 ? sameLetters
            : sameWords;
    }

    /// <summary>The position of each request's column, or an error that names every one that is missing or repeated.</summary>
    public static int[] Locate(string file, IReadOnlyList<string> columns, IReadOnlyList<ColumnRequest> requests)
    {
        var positions = new int[requests.Count];
        var faults = new List<string>();
        List<string> named = [.. columns.Select(Tidy).Where(name => name.Length > 0)];
        var below = requests.Any(request => Positions(columns, request.Name).Count > 0)
            ? ""
            : $" If the header is further down, remove what is above it: at most {Limits.TitleRows} title rows are passed over.";
        for (var k = 0; k < requests.Count; k++)
        {
            var name = Wording.Quote(requests[k].Name);
            var setting = requests[k].Setting;
            var found = Positions(columns, requests[k].Name);
            if (found.Count == 1)
            {
                positions[k] = found[0];
            }
            else if (found.Count > 1)
            {
                faults.Add(
                    $"{file} has {found.Count} columns named {name} (columns {Wording.List([.. found.Select(at => Wording.Number(at + 1))])}), which {setting} names.\nRename all but one."
                );
            }
            else if (LooksLikeData(named))
            {
                // Listing these "names" would echo a person's record.
                faults.Add(
                    $"{file} has no column {name}, which {setting} names.\nThe file seems to have no header: add a first row with the names of the columns.{below}"
                );
            }
            else
            {
                var stem = Words(requests[k].Name);
                var wide = named.FindAll(column => Words(column).StartsWith(stem, StringComparison.OrdinalIgnoreCase) && char.IsAsciiDigit(column[^1]));
                var section = setting[..Math.Max(0, setting.LastIndexOf('.'))];
                var layout =
                    wide.Count < 2 ? ""
                    : $" To read {Wording.Quote(wide[0])}, {Wording.Quote(wide[1])} and the like as rows, use stack = {{ {requests[k].Name} = \"{wide[0].TrimEnd("0123456789".ToCharArray())}{{k}}\" }}"
                        + (section.StartsWith("outcomes.", StringComparison.Ordinal) ? $"; to match any of them, column = \"{requests[k].Name}*\"." : ".");
                var unclaimed = named.Where(column => !requests.Any(request => Same(request.Name, column))).Select(Shorten);
                faults.Add(
                    $"{file} has no column {name}, which {setting} names.\n"
                        + (Wording.Nearest(requests[k].Name, unclaimed) is { } nearest ? $"Did you mean {Wording.Quote(nearest)}? " : "")
                        + $"Its columns are {Wording.List([.. named.Select(Wording.Quote)], 20)}.{layout}{below}"
                );
            }
        }

        return faults.Count == 0 ? positions : throw new BadDataException(string.Join("\n\n", faults.Distinct()));
    }

    public static void CheckWidth(string file, int columns)
    {
        if (columns > Limits.Columns)
        {
            throw new BadDataException(
                $"{file} has more than {Wording.Count(Limits.Columns, "column")}.\nExport only the columns that the study needs."
            );
        }
    }

    public static int Filled(string[] row) => row.Count(cell => cell.Length > 0);

    // R turns "person years" into person.years, and SAS and Stata into person_years.
    private static string Words(string name) => Tidy(name).Replace('_', ' ').Replace('.', ' ');

    private static string Shorten(string name) => name.Length > 100 ? name[..100] : name;

    private static bool LooksLikeData(List<string> names) => names.Count(name => char.IsAsciiDigit(name[0])) * 3 >= names.Count;
}
