namespace AtRisk.Ingest;

/// <summary>Where a database is: as the study writes it, or in an environment variable.</summary>
internal sealed record DatabaseSetting(string Text, bool IsVariable)
{
    public override string ToString() => IsVariable ? Text : "a database";
}

/// <summary>How a database holds a column.</summary>
internal enum QueryType
{
    Text,

    /// <summary>Integers and decimals.</summary>
    Exact,
    Single,
    Double,
}

internal sealed record QueryColumn(string Name, QueryType Type)
{
    public bool IsNumber => Type != QueryType.Text;
}

/// <summary>The rows that a query gave, in a private temporary file.</summary>
/// <param name="Spool">Blocks of rows, each after its length and its number of rows. A value is UTF-8 after its length, and -1 is null.</param>
/// <param name="Columns">Their names, and how the database holds them.</param>
/// <param name="Record">For the run's record.</param>
internal sealed record QueryRows(FileStream Spool, IReadOnlyList<QueryColumn> Columns, InputFile Record);

/// <summary>A query of a study. It is run once, together with the study's others, and every pass reads what it gave then.</summary>
/// <param name="name">The key that holds it, such as <c>cohort.query</c>.</param>
/// <param name="database">Whom to ask.</param>
/// <param name="text">The SQL.</param>
/// <param name="study">All the study's queries.</param>
internal sealed class Query(string name, DatabaseSetting database, string text, IReadOnlyList<Query> study)
{
    public string Name => name;

    public DatabaseSetting Database => database;

    public string Text => text;

    public IReadOnlyList<Query> Study => study;

    /// <summary>Null until it has been run.</summary>
    public QueryRows? Rows { get; set; }
}
