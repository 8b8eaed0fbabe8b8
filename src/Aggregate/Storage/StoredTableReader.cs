using System.Globalization;
using System.Text.Json.Nodes;
using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>Opens a <c>strata.parquet</c> of this format or any earlier one.</summary>
internal static class StoredTableReader
{
    /// <summary>The stored name of each <see cref="VariableKind"/>.</summary>
    public static readonly string[] Kinds = ["stratum", "age", "calendar", "scale", "exposure", "category"];

    /// <summary>The table's file, given it or the output folder that holds it.</summary>
    public static string Locate(string path) => Directory.Exists(path) ? Path.Combine(path, StoredTableWriter.Stem + ".parquet") : path;

    /// <summary>Reads the table, and those of its other lags from beside it. Throws <see cref="BadDataException"/> for anything else.</summary>
    public static Tabulation Read(string path, CancellationToken cancellation)
    {
        var (stored, scan) = ReadOne(path, cancellation);
        if (scan is null)
        {
            return stored;
        }

        var lags = scan["lags"].Each(lag => (double)lag);
        var tables = new List<LaggedTable> { new(lags[0], stored.Table, stored.Ledger) };
        tables.AddRange(lags.Skip(1).Select(lag => ReadLag(path, stored, lag, cancellation)));
        return stored with { LagScan = new((string)scan["exposure"]!, tables) };
    }

    private static LaggedTable ReadLag(string path, Tabulation first, double lag, CancellationToken cancellation)
    {
        var beside = Path.ChangeExtension(path, null) + StoredTableWriter.LagSuffix(lag) + ".parquet";
        if (!File.Exists(beside))
        {
            throw new BadDataException(
                $"{path} is the first table of a lag scan, but the one for lag {Wording.Number(lag)} is not beside it.\nCopy it to {beside}."
            );
        }

        var (other, _) = ReadOne(beside, cancellation);
        if (
            other.Shard != first.Shard
            || !other.Provenance.Extracts.SequenceEqual(first.Provenance.Extracts)
            || !JsonNode.DeepEquals(other.Provenance.Study, first.Provenance.Study)
        )
        {
            throw new BadDataException($"{beside} is not from the same run as {path}.\nCopy all the tables of a lag scan together.");
        }

        return new(lag, other.Table, other.Ledger);
    }

    private static (Tabulation Table, JsonNode? LagScan) ReadOne(string path, CancellationToken cancellation) =>
        WrittenParquet.Read(
            path,
            file =>
            {
                var written = file.Metadata.TryGetValue(StoredTableWriter.TableKey, out var text)
                    ? JsonNode.Parse(text)!
                    : throw new BadDataException($"{path} holds results, not a stratum table.\nName the strata.parquet beside it.");
                var json = written.Composed()!;
                var table = ReadCells(file, json, written["axes"].Each(axis => axis["labels"].Texts()));
                var data = new Tabulation
                {
                    Table = table,
                    Ledger = LedgerJson.Read(json["ledger"]!).WithOwnTimes(table),
                    Definition = written["definition"].Pairs(value => (string)value!).ConvertAll(Composed),
                    Addenda = json["addenda"].Pairs(value => (string)value!),
                    Readings = TableReadings.From(json["readings"]),
                    Shard = json["shard"] is { } shard ? new((int)shard["index"]!, (int)shard["count"]!, (bool)shard["by_file"]!) : null,
                    Warnings = [.. json["warnings"].Texts(), .. table.Variables.SelectMany(SpeltTwice)],
                    Provenance = Provenance.From(file.Metadata),
                };
                return StoredTableWriter.Checksum(data.Table) == (string?)json["checksum"]
                    ? (data, json["lag_scan"])
                    : throw new InvalidDataException("The figures do not match their checksum.");
            },
            cancellation
        );

    // A list of values is in order, which composing may change.
    private static (string Key, string Value) Composed((string Key, string Value) entry)
    {
        var (key, value) = (Accents.Compose(entry.Key), Accents.Compose(entry.Value));
        var mayMove = value != entry.Value && key.Split('.') is [.., "values"] or [.., "keep" or "by", _];
        return (key, mayMove ? string.Join(", ", value.Split(", ").Order(NaturalOrder.Instance)) : value);
    }

    // Levels that differ only in how their accents are stored have rows of their own, so they stay apart.
    private static List<string> Composed(List<string> labels) =>
        labels.ConvertAll(Accents.Compose) is var composed && composed.Distinct().Count() == labels.Count ? composed : labels;

    private static IEnumerable<string> SpeltTwice(Variable variable) =>
        from level in variable.Labels.CountBy(Accents.Compose)
        where level.Value > 1
        select $"The stored table has {Wording.Quote(level.Key)} as several levels of {variable.Name}, with its accents stored in different ways. "
            + "Make the table again to join them.";

    // Columns are taken by position, in the order of StrataColumns, as a name may have been changed to keep it distinct.
    private static StratumTable ReadCells(WrittenParquet file, JsonNode json, List<List<string>> writtenLabels)
    {
        var next = 0;
        var axes = 0;
        var variables = json["axes"]
            .Each(axis =>
            {
                var labels = writtenLabels[axes++];
                var codes = labels.Index().ToDictionary(label => label.Item, label => label.Index);
                var bands = axis["bands"]?.Each(band => new Band(Bound(band[0]!), Bound(band[1]!)));
                var column = file.Texts(next);
                next += bands is null ? 1 : 3;
                return new Variable(
                    (string)axis["name"]!,
                    (VariableKind)Array.IndexOf(Kinds, (string?)axis["kind"]),
                    Composed(labels),
                    bands,
                    Array.ConvertAll(column, label => codes[label!])
                )
                {
                    Spellings = axis["spellings"]?.Pairs(rows => (long)rows),
                    StoredCodes = new(axis["stored_codes"].Pairs(code => (string)code!)),
                    Persons = axis["persons"]?.Each(count => (long)count),
                };
            });
        var hasTime = (bool)json["has_person_time"]!;
        var years = file.Numbers(next++);
        var events = json["outcomes"].Each(outcome => (Json: outcome, Counts: file.Counts(next++)));
        var outcomes = events.ConvertAll(outcome => new OutcomeCounts(
            (string)outcome.Json["name"]!,
            outcome.Counts,
            (bool)outcome.Json["expected"]! ? file.Numbers(next++) : null
        )
        {
            Title = (string?)outcome.Json["title"],
            Causes = (string?)outcome.Json["map"] is { } map ? new(map, outcome.Json["causes"].Texts()) : null,
        });
        var owners = Enumerable.Range(0, events.Count).Where(k => (bool?)events[k].Json["own_time"] == true).ToList();
        var ownYears = owners.ConvertAll(_ => file.Numbers(next++));
        List<NumberColumn> Numbers() => json["numbers"].Each(name => new NumberColumn((string)name!, file.Numbers(next++)));
        var numbers = Numbers();
        var ownNumbers = owners.ConvertAll(_ => Numbers());
        foreach (var (k, outcome) in owners.Index())
        {
            outcomes[outcome] = outcomes[outcome] with { Own = new(file.Counts(next + 1 + k), ownYears[k], ownNumbers[k]) };
        }

        var ticksPerYear = (long?)json["ticks_per_year"];
        return new()
        {
            Variables = variables,
            PersonYears = hasTime ? years : new double[years.Length],
            HasPersonTime = hasTime,
            Persons = (long?)json["persons"],
            Outcomes = outcomes,
            Numbers = numbers,
            Ticks = ticksPerYear is null ? null : file.Counts(next),
            TicksPerYear = ticksPerYear ?? 0,
        };
    }

    private static double Bound(JsonNode text) =>
        double.Parse(((string)text!).Replace("Inf", "Infinity", StringComparison.Ordinal), CultureInfo.InvariantCulture);
}
