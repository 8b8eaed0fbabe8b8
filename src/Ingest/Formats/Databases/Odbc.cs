using System.Data.Common;
using System.Data.Odbc;
using System.Runtime.CompilerServices;

namespace AtRisk.Ingest;

/// <summary>Any database with an ODBC driver. The system's ODBC library is loaded only on connecting.</summary>
internal sealed class Odbc : Database
{
    // A driver may take a secret under any name, so only these are ever shown.
    private static readonly string[] Shown = ["dsn", "driver", "server", "servername", "host", "port", "database", "dbq", "uid"];

    private readonly string text;

    public Odbc(string text)
    {
        this.text = text;
        var settings = new DbConnectionStringBuilder(useOdbcRules: true) { ConnectionString = text };
        List<(string Key, string Value)> pairs = [.. settings.Keys.Cast<string>().Select(key => (key.ToLowerInvariant(), $"{settings[key]}"))];
        Name = "odbc:" + string.Join(';', pairs.Where(pair => Shown.Contains(pair.Key)).Select(pair => $"{pair.Key}={pair.Value}"));
        Passwords.AddRange(pairs.Where(pair => pair.Key is "pwd" or "password").Select(pair => pair.Value.Trim('{', '}')));
    }

    public override string Name { get; }

    public override string Identity => text;

    public override DbTransaction Begin()
    {
        var connection = new OdbcConnection(text);
        return Begin(connection, () =>
        {
            // ODBC has no one way to forbid writing. Where a database has none either, the transaction is still rolled back.
            var driver = connection.Driver.ToUpperInvariant();
            var transaction = connection.BeginTransaction();
            return driver.Contains("SQLITE", StringComparison.Ordinal) ? After(transaction, "pragma query_only = on")
                : Array.Exists(["SQORA", "PSQLODBC", "MYODBC", "MAODBC"], driver.Contains) ? After(transaction, "set transaction read only")
                : transaction;
        });
    }

    public override DbCommand Command(DbTransaction transaction, string query) => Plain(transaction, query);

    public override bool IsNumber(DbDataReader reader, int column)
    {
        try
        {
            return Type.GetTypeCode(reader.GetFieldType(column)) is >= TypeCode.SByte and <= TypeCode.Decimal;
        }
        catch (ArgumentException)
        {
            // A type of the driver's own, such as SQL Server's datetimeoffset.
            return false;
        }
    }

    public override string? Text(DbDataReader reader, int column) => TextOrNull((OdbcDataReader)reader, column) as string;

    // GetString throws on a null. IsDBNull first converts the value to the column's declared type, which with SQLite
    // cuts a large id to 32 bits, and makes a null of a date that it cannot read.
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "internalGetString")]
    private static extern object TextOrNull(OdbcDataReader reader, int column);
}
