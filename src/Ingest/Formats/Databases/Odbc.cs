using System.Data.Common;
using System.Data.Odbc;
using System.Runtime.CompilerServices;

namespace AtRisk.Ingest;

/// <summary>Any database with an ODBC driver. The system's ODBC library is loaded only on connecting.</summary>
internal class Odbc : Database
{
    // A driver may take a secret under any name, so only these are ever shown.
    private static readonly string[] Shown = ["dsn", "driver", "server", "servername", "host", "port", "database", "dbq", "uid"];

    private readonly string text;
    private readonly string connectionString;

    /// <summary>From the user's connection string, and the one to connect with.</summary>
    protected Odbc(string text, string connectionString)
    {
        (this.text, this.connectionString) = (text, connectionString);
        var settings = SettingsOf(text);
        List<(string Key, string Value)> pairs = [.. settings.Keys.Cast<string>().Select(key => (key.ToLowerInvariant(), $"{settings[key]}"))];
        Name = "odbc:" + string.Join(';', pairs.Where(pair => Shown.Contains(pair.Key)).Select(pair => $"{pair.Key}={pair.Value}"));
        Passwords.AddRange(pairs.Where(pair => pair.Key is "pwd" or "password").Select(pair => pair.Value.Trim('{', '}')));
    }

    public override string Name { get; }

    public override string Identity => text;

    /// <summary>Tells SQLite by its driver, which a data source or a driver's registered name may stand for.</summary>
    public static Odbc Of(string text)
    {
        var settings = SettingsOf(text);
        string Given(string key) => settings.TryGetValue(key, out var value) ? $"{value}".Trim('{', '}') : "";
        var driver = Given("dsn") is [_, ..] source && Given("driver") is "" ? OdbcManager.Setting("odbc.ini", source, "Driver") : Given("driver");
        var library = driver is not "" && OdbcManager.Setting("odbcinst.ini", driver, "Driver") is [_, ..] registered ? registered : driver;
        return Path.GetFileName(library).Contains("sqlite3", StringComparison.OrdinalIgnoreCase) ? new Sqlite(text) : new Odbc(text, text);
    }

    public override void Session(Action work) => OdbcManager.InUtf8(work);

    public override DbTransaction Begin()
    {
        var connection = new OdbcConnection(connectionString);
        return Begin(connection, () =>
        {
            connection.Open();
            var driver = connection.Driver.ToUpperInvariant();
            return driver.StartsWith("PSQLODBCA", StringComparison.Ordinal)
                ? throw new NotSupportedException("the ANSI driver cannot give text whole; use Driver=PostgreSQL Unicode, or a postgresql:// address")
                : ReadOnly(connection.BeginTransaction(), driver);
        });
    }

    public override (DbCommand Command, QueryColumn[]? Columns) Prepare(DbTransaction transaction, string query) => (Plain(transaction, query), null);

    public override string? Text(DbDataReader reader, int column) => TextOrNull((OdbcDataReader)reader, column) as string;

    protected override QueryType TypeOf(DbDataReader reader, int column)
    {
        try
        {
            return Type.GetTypeCode(reader.GetFieldType(column)) switch
            {
                TypeCode.Single => QueryType.Single,
                TypeCode.Double => QueryType.Double,
                >= TypeCode.SByte and <= TypeCode.Decimal => QueryType.Exact,
                _ => QueryType.Text,
            };
        }
        catch (ArgumentException)
        {
            // A type of the driver's own, such as SQL Server's datetimeoffset.
            return QueryType.Text;
        }
    }

    // ODBC has no one way to forbid writing. Where a database has none either, the transaction is still rolled back.
    private static DbTransaction ReadOnly(DbTransaction transaction, string driver) =>
        driver.Contains("SQLITE", StringComparison.Ordinal) ? After(transaction, "pragma query_only = on")
        : Array.Exists(["SQORA", "PSQLODBC", "MYODBC", "MAODBC"], driver.Contains) ? After(transaction, "set transaction read only")
        : transaction;

    private static DbConnectionStringBuilder SettingsOf(string text) => new(useOdbcRules: true) { ConnectionString = text };

    // GetString throws on a null. IsDBNull first converts the value to the column's declared type, which with SQLite
    // cuts a large id to 32 bits, and makes a null of a date that it cannot read.
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "internalGetString")]
    private static extern object TextOrNull(OdbcDataReader reader, int column);
}
