using System.Data.Common;

namespace AtRisk.Ingest;

/// <summary>A kind of database. Every value is fetched as the text that the database writes for it, so that no driver rounds or shifts one.</summary>
internal abstract class Database
{
    public const string Help = "Give \"postgresql://user@host:port/name\", \"odbc:CONNECTION STRING\", or { env = \"NAME\" } for either.";

    /// <summary>The address without any password.</summary>
    public abstract string Name { get; }

    /// <summary>Equal for settings that may share a connection.</summary>
    public abstract string Identity { get; }

    public virtual string ConnectionHelp => "Check the address and the password, and that the server or the driver is there.";

    /// <summary>What a driver's message must not repeat.</summary>
    protected List<string> Passwords { get; } = [];

    /// <summary>Null for text that is no address.</summary>
    public static Database? Parse(string text)
    {
        try
        {
            return text.Split(':', 2) switch
            {
                [var scheme, var rest] when scheme.Equals("odbc", StringComparison.OrdinalIgnoreCase) => Odbc.Of(rest),
                ["postgresql" or "postgres", ['/', '/', .. var rest]] => new Postgres(rest),
                _ => null,
            };
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or OverflowException)
        {
            return null;
        }
    }

    /// <summary>Connects, and starts the one transaction that every query runs in. It is never committed.</summary>
    public abstract DbTransaction Begin();

    /// <summary>The command that fetches a query's rows, and the query's columns if the command's own are not they.</summary>
    public abstract (DbCommand Command, QueryColumn[]? Columns) Prepare(DbTransaction transaction, string query);

    /// <summary>Does all the work on a connection, on this thread.</summary>
    public virtual void Session(Action work) => work();

    // unixODBC counts the bytes of a name as its letters, and fills up with zeros.
    public QueryColumn[] ColumnsOf(DbDataReader reader) =>
        [.. Enumerable.Range(0, reader.FieldCount).Select(k => new QueryColumn(reader.GetName(k).Split('\0')[0], TypeOf(reader, k)))];

    public abstract string? Text(DbDataReader reader, int column);

    public string WithoutPasswords(string message) =>
        Passwords
            .Where(password => password.Length > 0)
            .Aggregate(message, (text, password) => text.Replace(password, "***", StringComparison.Ordinal));

    protected abstract QueryType TypeOf(DbDataReader reader, int column);

    /// <summary>Does the first work on a connection, and closes it if that fails.</summary>
    protected static DbTransaction Begin(DbConnection connection, Func<DbTransaction> begin)
    {
        try
        {
            return begin();
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    protected static DbCommand Plain(DbTransaction transaction, string text)
    {
        var command = transaction.Connection!.CreateCommand();
        (command.Transaction, command.CommandText, command.CommandTimeout) = (transaction, text, 0);
        return command;
    }

    protected static DbTransaction After(DbTransaction transaction, string statement)
    {
        using var command = Plain(transaction, statement);
        command.ExecuteNonQuery();
        return transaction;
    }
}
