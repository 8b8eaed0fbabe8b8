using AtRisk.Ingest;
using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>
/// The bands of age in a file of life tables. A probability is divided by its band's width, so each table (each period, stratum and cause)
/// is read by its own labels, and never by those of another or of rows that <c>keep</c> leaves out.
/// </summary>
internal sealed class LifeTableAges
{
    private readonly Dictionary<(string Table, string Age), Band?> bands = [];
    private readonly List<int> keys;
    private readonly int ageColumn;

    /// <param name="rows">The rows that are kept, with every age of theirs.</param>
    /// <param name="ageColumn">The column of ages.</param>
    /// <param name="keys">The columns that tell one table from another.</param>
    public LifeTableAges(WholeTable rows, int ageColumn, List<int> keys)
    {
        (this.ageColumn, this.keys) = (ageColumn, keys);
        var all = Enumerable.Range(0, rows.Rows.Count);
        var together = Read(all);

        // Where the whole file's ages skip one, that has been said already.
        var levels = rows.Rows.Columns[ageColumn].Levels!;
        var known = BandLabels.SkippedBounds([.. Enumerable.Range(0, levels.Count).Select(levels.Label)]);
        var skips = BandLabels.SkippedBounds([.. together.Keys]).Except(known);
        Doubt = skips.Select(skip => $"In the life table's rows that are kept, {skip}. Add the rows if they are missing.").FirstOrDefault();
        foreach (var table in all.GroupBy(row => TableOf(rows, row)))
        {
            var own = Read(table);
            var widths = own.Values.OfType<Band>().OrderBy(band => band.From).Select(Width).ToList();
            foreach (var (label, band) in own)
            {
                // A table that merely stops before the others ends as they go on; and one row alone shows no width.
                var shared = together[label];
                var stopsEarly = band?.To == double.PositiveInfinity && widths is [.., var before, _] && Width(shared!.Value) == before;
                var read = stopsEarly || widths.Count == 1 ? shared : band;
                bands[(table.Key, label)] = read;
                if (read is { To: < double.PositiveInfinity } wide && wide.To > shared?.To && BandLabels.IsBound(label))
                {
                    var where = rows.Where(table.First(row => rows.Text(row, ageColumn) == label));
                    Doubt ??=
                        $"{where}: age {Wording.Printable(label)} is taken as {wide.Label()}, up to the next age of its own life table, "
                        + "though others in the file have ages between. "
                        + "Add the rows if they are missing; if not, write the ages as bands, such as 50-59.";
                }
            }
        }

        Dictionary<string, Band?> Read(IEnumerable<int> some)
        {
            var labels = some.Select(row => rows.Text(row, ageColumn)).Distinct().ToList();
            return labels.Zip(BandLabels.Parse(labels, LabelScale.Ages)).ToDictionary();
        }
    }

    /// <summary>A warning, if a table may lack a row.</summary>
    public string? Doubt { get; }

    /// <summary>The band of a row of these rows, or of a choice of them with the same columns.</summary>
    public Band? Of(WholeTable rows, int row) => bands[(TableOf(rows, row), rows.Text(row, ageColumn))];

    private static double Width(Band band) => band.To - band.From;

    private string TableOf(WholeTable rows, int row) =>
        string.Join('\n', keys.Select(column => Codes.Canonical(rows.Text(row, column)).ToUpperInvariant()));
}
