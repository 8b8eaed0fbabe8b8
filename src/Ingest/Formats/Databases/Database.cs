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

    /// <summary>What a driver's message must not repeat.</summary>
    protected List<string> Passwords { get; } = [];

    /// <summary>Null for text that is no address.</summary>
    public static Database? Parse(string text)
    {
        try
        {
            return text.Split(':', 2) switch
            {
                [var scheme, var rest] when scheme.Equals("odbc", StringComparison.OrdinalIgnoreCase) => new Odbc(rest),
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

    public abstract DbCommand Command(DbTransaction transaction, string query);

    public abstract bool IsNumber(DbDataReader reader, int column);

    public abstract string? Text(DbDataReader reader, int column);

    public string WithoutPasswords(string message) =>
        Passwords
            .Where(password => password.Length > 0)
            .Aggregate(message, (text, password) => text.Replace(password, "***", StringComparison.Ordinal));

    /// <summary>Opens a connection and does the first work on it, closing it if either fails.</summary>
    protected static DbTransaction Begin(DbConnection connection, Func<DbTransaction> begin)
    {
        try
        {
            connection.Open();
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
