using System.Data;
using System.Data.Common;
using Npgsql;

namespace AtRisk.Ingest;

/// <summary>PostgreSQL. A repeatable-read transaction gives all its queries one snapshot.</summary>
internal sealed class Postgres : Database
{
    private const uint Boolean = 16;

    private readonly NpgsqlConnectionStringBuilder settings = new()
    {
        Pooling = false,
        ApplicationName = "atrisk",
        GssEncryptionMode = GssEncryptionMode.Disable,
    };

    /// <summary>Reads <c>user:password@host:port/name?key=value</c>, as libpq would. Any part may be left out.</summary>
    public Postgres(string address)
    {
        var at = address.LastIndexOf('@');
        var login = address[..Math.Max(0, at)].Split(':', 2);
        var rest = address[(at + 1)..].Split('?', 2);
        var place = rest[0].Split('/', 2);
        var colon = place[0].EndsWith(']') ? -1 : place[0].LastIndexOf(':');
        (string Key, string? Value)[] parts =
        [
            ("user", login[0]),
            ("password", login.ElementAtOrDefault(1)),
            ("host", (colon < 0 ? place[0] : place[0][..colon]).Trim('[', ']')),
            ("port", colon < 0 ? null : place[0][(colon + 1)..]),
            ("dbname", place.ElementAtOrDefault(1)),
            .. rest.Skip(1)
                .SelectMany(options => options.Split('&'))
                .Select(pair => pair.Split('=', 2))
                .Select(pair => (pair[0], pair.ElementAtOrDefault(1))),
        ];

        // An @ among the options would make a password look like a user's name.
        if (login[0].AsSpan().ContainsAny('?', '/'))
        {
            throw new FormatException();
        }

        Set("port", Environment.GetEnvironmentVariable("PGPORT") ?? "5432");
        foreach (var (key, value) in parts.Where(part => part.Value is [_, ..]))
        {
            Set(key, Uri.UnescapeDataString(value!));
        }

        settings.Host ??= Environment.GetEnvironmentVariable("PGHOST") ?? (OperatingSystem.IsWindows() ? "localhost" : "/var/run/postgresql");

        // Without keep-alives, a server that vanishes would be waited on for ever. A local socket has none.
        if (!Path.IsPathRooted(settings.Host))
        {
            (settings.TcpKeepAlive, settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval) = (true, 60, 10);
        }

        Passwords.AddRange(new[] { settings.Password, settings.SslPassword, Environment.GetEnvironmentVariable("PGPASSWORD") }.OfType<string>());
    }

    public override string Name =>
        $"postgresql://{(settings.Username is { } user ? Uri.EscapeDataString(user) + "@" : "")}{Uri.EscapeDataString(settings.Host!)}:{Wording.Number(settings.Port)}/{settings.Database}";

    public override string Identity => Name + settings.Options;

    public override DbTransaction Begin()
    {
        var builder = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString).EnableTransportSecurity().EnableIntegratedSecurity();
        var connection = builder.ConfigureTypeLoading(types => types.EnableTypeLoading(false)).Build().CreateConnection();
        return Begin(connection, () =>
            After(
                connection.BeginTransaction(IsolationLevel.RepeatableRead),
                "set transaction read only; set datestyle = iso; set extra_float_digits = 3"
            )
        );
    }

    // As a subquery, the text can be nothing but one query.
    public override DbCommand Command(DbTransaction transaction, string query)
    {
        var command = (NpgsqlCommand)Plain(transaction, $"select * from (\n{query.TrimEnd(';', ' ', '\n', '\r', '\t')}\n) as query");
        command.AllResultTypesAreUnknown = true;
        return command;
    }

    // The integers, the floats and numeric.
    public override bool IsNumber(DbDataReader reader, int column) => TypeOf(reader, column) is 20 or 21 or 23 or 700 or 701 or 1700;

    public override string? Text(DbDataReader reader, int column) =>
        reader.IsDBNull(column) ? null
        : TypeOf(reader, column) != Boolean ? reader.GetString(column)
        : reader.GetString(column) == "t" ? "true"
        : "false";

    private static uint TypeOf(DbDataReader reader, int column) => ((NpgsqlDataReader)reader).GetDataTypeOID(column);

    private void Set(string key, string value)
    {
        var name = key switch
        {
            "user" => "Username",
            "dbname" => "Database",
            "connect_timeout" => "Timeout",
            "sslrootcert" => "Root Certificate",
            "sslcert" => "SSL Certificate",
            "sslkey" => "SSL Key",
            "sslpassword" => "SSL Password",
            "host" or "port" or "password" or "passfile" or "options" or "sslmode" => key,
            _ => throw new FormatException(),
        };
        settings[name] = key == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
    }
}
