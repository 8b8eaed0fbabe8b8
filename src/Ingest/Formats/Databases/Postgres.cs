using System.Data;
using System.Data.Common;
using Npgsql;

namespace AtRisk.Ingest;

/// <summary>PostgreSQL. A repeatable-read transaction gives all its queries one snapshot.</summary>
internal sealed class Postgres : Database
{
    private const uint Boolean = 16;
    private const int UsualTimeout = 15, LongestTimeout = 1024;

    // What each choice of target_session_attrs asks of a server.
    private static readonly Dictionary<string, string> Targets = new()
    {
        ["any"] = "true",
        ["read-write"] = "current_setting('transaction_read_only') = 'off'",
        ["read-only"] = "current_setting('transaction_read_only') = 'on'",
        ["primary"] = "not pg_is_in_recovery()",
        ["standby"] = "pg_is_in_recovery()",
    };

    private readonly PostgresSettings settings;

    public Postgres(string address)
    {
        settings = new(address, Environment.GetEnvironmentVariable);
        Passwords.AddRange(new[] { settings["password"], settings["sslpassword"] }.OfType<string>());
    }

    public override string Name
    {
        get
        {
            var user = settings["user"] is { } name ? Uri.EscapeDataString(name) + "@" : "";
            var hosts = (settings["host"] ?? settings["hostaddr"] ?? PostgresSettings.DefaultHost).Split(',');
            var ports = (settings["port"] ?? "").Split(',');
            var places = hosts.Select((host, k) => $"{Uri.EscapeDataString(host)}:{(ports[k % ports.Length] is [_, ..] port ? port : "5432")}");
            return $"postgresql://{user}{string.Join(',', places)}/{settings["dbname"]}";
        }
    }

    public override string Identity => settings.Identity;

    public override DbTransaction Begin()
    {
        var connection = Connect();
        return Begin(connection, () =>
            After(
                connection.BeginTransaction(IsolationLevel.RepeatableRead),
                "set transaction read only; set datestyle = iso; set extra_float_digits = 3"
            )
        );
    }

    // As a subquery, the text can be nothing but one query.
    public override (DbCommand Command, QueryColumn[]? Columns) Prepare(DbTransaction transaction, string query)
    {
        var statement = SqlText.OneOfPostgres(query) ?? throw new NotSupportedException("it has several statements, and may be only one SELECT");
        var command = (NpgsqlCommand)Plain(transaction, $"select * from (\n{statement}\n) as query");
        command.AllResultTypesAreUnknown = true;
        return (command, null);
    }

    protected override QueryType TypeOf(DbDataReader reader, int column) =>
        OidOf(reader, column) switch
        {
            20 or 21 or 23 or 1700 => QueryType.Exact,
            700 => QueryType.Single,
            701 => QueryType.Double,
            _ => QueryType.Text,
        };

    public override string? Text(DbDataReader reader, int column) =>
        reader.IsDBNull(column) ? null
        : OidOf(reader, column) != Boolean ? reader.GetString(column)
        : reader.GetString(column) == "t" ? "true"
        : "false";

    private static uint OidOf(DbDataReader reader, int column) => ((NpgsqlDataReader)reader).GetDataTypeOID(column);

    private static bool Holds(NpgsqlConnection connection, string condition)
    {
        using var command = new NpgsqlCommand($"select 1 where {condition}", connection);
        using var reader = command.ExecuteReader();
        return reader.Read();
    }

    /// <summary>The first server that answers and is of the kind asked for. One that turns the user away ends the search.</summary>
    private NpgsqlConnection Connect()
    {
        PostgresServer[] servers = settings.Fault is null ? [.. settings.Servers()] : throw new NotSupportedException(settings.Fault);
        if (settings.Choice("load_balance_hosts", "disable", "random") == "random")
        {
            Random.Shared.Shuffle(servers);
        }

        var target = settings.Choice("target_session_attrs", [.. Targets.Keys, "prefer-standby"]) ?? "any";
        string[] kinds = target == "prefer-standby" ? ["standby", "any"] : [target];
        Exception last = settings.Refused("target_session_attrs", "no server is of that kind");
        foreach (var (kind, server) in kinds.SelectMany(kind => servers.Select(server => (kind, server))))
        {
            var connection = Source(server).CreateConnection();
            try
            {
                connection.Open();
                if (kind == "any" || Holds(connection, Targets[kind]))
                {
                    return connection;
                }
            }
            catch (Exception fault) when (IsAbsence(fault))
            {
                last = fault;
            }

            connection.Dispose();
        }

        throw last;
    }

    private static bool IsAbsence(Exception fault) =>
        (fault.InnerException ?? fault)
            is System.Net.Sockets.SocketException
                or TimeoutException
                or PostgresException { SqlState: PostgresErrorCodes.CannotConnectNow };

    private NpgsqlDataSource Source(PostgresServer server)
    {
        var source = new NpgsqlSlimDataSourceBuilder().EnableTransportSecurity().EnableIntegratedSecurity();
        var connection = source.ConnectionStringBuilder;
        (connection.Host, connection.Port, connection.Pooling) = (server.Address, server.Port, false);
        (connection.Username, connection.Database) = (settings.User, settings.DatabaseName);
        connection.ApplicationName = settings["application_name"] ?? settings["fallback_application_name"] ?? "atrisk";
        connection.Timeout = Math.Clamp(settings.Number("connect_timeout") ?? UsualTimeout, 0, LongestTimeout);

        // The server recodes its text, so the same letters arrive whatever a terminal would have asked for.
        connection.ClientEncoding = "UTF8";

        // The style decides what '01/02/2000' means in a query.
        var style = Environment.GetEnvironmentVariable("PGDATESTYLE")?.Replace(" ", "", StringComparison.Ordinal);
        connection.Options = style is null or "" or "default" ? settings["options"] : $"{settings["options"]} -c datestyle={style}";

        // Without keep-alives, a server that vanishes would be waited on for ever. A local socket has none.
        if (!server.IsSocket && settings.Number("keepalives") != 0)
        {
            connection.TcpKeepAlive = true;
            connection.TcpKeepAliveTime = settings.Number("keepalives_idle") is > 0 and var idle ? idle : 60;
            connection.TcpKeepAliveInterval = settings.Number("keepalives_interval") is > 0 and var interval ? interval : 10;
        }

        settings.RequireDefault("keepalives_count", "0");
        settings.RequireDefault("tcp_user_timeout", "0");
        PostgresSecurity.Apply(settings, server, source);
        source.UsePasswordProvider(_ => settings.Password(server), (_, _) => new(settings.Password(server)));
        return source.ConfigureTypeLoading(types => types.EnableTypeLoading(false)).Build();
    }
}
