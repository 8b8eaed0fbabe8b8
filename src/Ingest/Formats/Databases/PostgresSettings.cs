using System.Globalization;
using System.Text.RegularExpressions;

namespace AtRisk.Ingest;

/// <summary>
/// The settings of a connection under libpq's names, from where libpq takes them: the address, then the service that it names,
/// then the environment (PostgreSQL's manual, chapter "libpq").
/// </summary>
internal sealed partial class PostgresSettings
{
    private const string UsualSocket = "/var/run/postgresql";
    private const string HostAndPort = @"(?:\[(?<host>[^\]@]+)\]|(?<host>[^\[:,/?@]*))(?::(?<port>\d*)|(?<port>))";

    // Every keyword, with the environment variable that fills it in.
    private static readonly Dictionary<string, string?> Keywords = new()
    {
        ["host"] = "PGHOST",
        ["hostaddr"] = "PGHOSTADDR",
        ["port"] = "PGPORT",
        ["dbname"] = "PGDATABASE",
        ["user"] = "PGUSER",
        ["password"] = "PGPASSWORD",
        ["passfile"] = "PGPASSFILE",
        ["service"] = "PGSERVICE",
        ["options"] = "PGOPTIONS",
        ["application_name"] = "PGAPPNAME",
        ["fallback_application_name"] = null,
        ["client_encoding"] = "PGCLIENTENCODING",
        ["connect_timeout"] = "PGCONNECT_TIMEOUT",
        ["keepalives"] = null,
        ["keepalives_idle"] = null,
        ["keepalives_interval"] = null,
        ["keepalives_count"] = null,
        ["tcp_user_timeout"] = null,
        ["target_session_attrs"] = "PGTARGETSESSIONATTRS",
        ["load_balance_hosts"] = "PGLOADBALANCEHOSTS",
        ["require_auth"] = "PGREQUIREAUTH",
        ["requirepeer"] = "PGREQUIREPEER",
        ["channel_binding"] = "PGCHANNELBINDING",
        ["gssencmode"] = "PGGSSENCMODE",
        ["gssdelegation"] = "PGGSSDELEGATION",
        ["krbsrvname"] = "PGKRBSRVNAME",
        ["sslmode"] = "PGSSLMODE",
        ["sslnegotiation"] = "PGSSLNEGOTIATION",
        ["sslcompression"] = "PGSSLCOMPRESSION",
        ["sslcert"] = "PGSSLCERT",
        ["sslcertmode"] = "PGSSLCERTMODE",
        ["sslkey"] = "PGSSLKEY",
        ["sslpassword"] = null,
        ["sslrootcert"] = "PGSSLROOTCERT",
        ["sslcrl"] = "PGSSLCRL",
        ["sslcrldir"] = "PGSSLCRLDIR",
        ["sslsni"] = "PGSSLSNI",
        ["ssl_min_protocol_version"] = "PGSSLMINPROTOCOLVERSION",
        ["ssl_max_protocol_version"] = "PGSSLMAXPROTOCOLVERSION",
    };

    private readonly SortedDictionary<string, string> values = new(StringComparer.Ordinal);
    private readonly Func<string, string?> environment;

    /// <summary>Reads <c>user:password@host:port,host:port/name?key=value</c>, or throws <see cref="FormatException"/>.</summary>
    public PostgresSettings(string address, Func<string, string?> environment)
    {
        this.environment = environment;
        ReadAddress(address);
        if ((values.GetValueOrDefault("service") ?? environment("PGSERVICE")) is { } service)
        {
            Fault = ReadService(service);
        }

        foreach (var (key, variable) in Keywords)
        {
            if (variable is not null && environment(variable) is { } value)
            {
                values.TryAdd(key, value);
            }
        }

        if (environment("PGREQUIRESSL") is ['1', ..])
        {
            values.TryAdd("sslmode", "require");
        }
    }

    /// <summary>What is wrong with the service. It matters only to a command that connects.</summary>
    public string? Fault { get; }

    /// <summary>Everything that decides where and how to connect.</summary>
    public string Identity => string.Join('\n', values.Where(pair => pair.Key != "password"));

    public string User => this["user"] ?? Environment.UserName;

    public string DatabaseName => this["dbname"] ?? User;

    public static string DefaultHost => OperatingSystem.IsWindows() ? "localhost" : UsualSocket;

    /// <summary>Null if it is absent or empty.</summary>
    public string? this[string key] => values.GetValueOrDefault(key) is [_, ..] value ? value : null;

    /// <summary>One of some words; null if the setting is absent.</summary>
    public string? Choice(string key, params string[] choices)
    {
        static string Letters(string word) => word.Replace("-", "", StringComparison.Ordinal).ToUpperInvariant();
        return !values.TryGetValue(key, out var value)
            ? null
            : Array.Find(choices, choice => Letters(choice) == Letters(value)) ?? throw Refused(key, $"it must be {string.Join(" or ", choices)}");
    }

    /// <summary>Refuses any other value of a setting that cannot be honoured.</summary>
    public void RequireDefault(string key, string usual)
    {
        if (this[key] is { } value && value != usual)
        {
            throw Refused(key, "AtRisk cannot honour that");
        }
    }

    public int? Number(string key) =>
        this[key] is not { } text ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number
        : throw Refused(key, "it must be a whole number");

    public NotSupportedException Refused(string key, string reason) =>
        new($"{key}{(Keywords[key] is { } variable ? $" (or {variable})" : "")} is {Wording.Quote(this[key] ?? "")}, but {reason}");

    /// <summary>The servers to try, in turn.</summary>
    public List<PostgresServer> Servers()
    {
        var (hosts, addresses) = (this["host"]?.Split(','), this["hostaddr"]?.Split(','));
        var count = addresses?.Length ?? hosts?.Length ?? 1;
        var ports = (this["port"] ?? "").Split(',');
        if ((hosts is not null && hosts.Length != count) || (ports.Length != 1 && ports.Length != count))
        {
            throw new NotSupportedException("host, hostaddr and port do not list the same number of servers");
        }

        PostgresServer Server(int k)
        {
            var (host, address) = (hosts?[k] is [_, ..] ? hosts[k] : null, addresses?[k] is [_, ..] ? addresses[k] : null);
            var port = ports[k % ports.Length] is [_, ..] text ? text : "5432";
            return ushort.TryParse(port, CultureInfo.InvariantCulture, out var number) && number > 0
                ? new(host ?? address ?? DefaultHost, address ?? host ?? DefaultHost, number)
                : throw Refused("port", "it must be a number from 1 to 65535");
        }

        return [.. Enumerable.Range(0, count).Select(Server)];
    }

    /// <summary>The password for a server. Throws, saying where one was looked for, if there is none.</summary>
    public string Password(PostgresServer server)
    {
        if (this["password"] is { } given)
        {
            return given;
        }

        var path = this["passfile"] ?? HomeFile(".pgpass", "pgpass.conf");
        var isThere = File.Exists(path);
        const UnixFileMode Others = (UnixFileMode)0b000_111_111;
        if (isThere && !OperatingSystem.IsWindows() && (File.GetUnixFileMode(path) & Others) != 0)
        {
            throw new NotSupportedException($"the server asks for a password, and {path} is not used while others have access to it (chmod 600)");
        }

        string[] wanted = [server.Name == UsualSocket ? "localhost" : server.Name, Wording.Number(server.Port), DatabaseName, User];
        static string Unescaped(string field) => Escape().Replace(field, "$1");
        static bool Fits(Capture field, string value) => field.Value == "*" || Unescaped(field.Value) == value;
        var lines = (isThere ? File.ReadLines(path) : []).Select(line => PasswordLine().Match(line));
        var found = lines.FirstOrDefault(line => line.Success && line.Groups["key"].Captures.Zip(wanted, Fits).All(fits => fits));
        return found?.Groups["password"].Value is [_, ..] password
            ? Unescaped(password)
            : throw new NotSupportedException($"the server asks for a password, and there is none in the address, PGPASSWORD or {path}");
    }

    /// <summary>The file that a setting names, or else the one of this name among the user's certificates.</summary>
    public string CertificateFile(string key, string name) => this[key] ?? HomeFile(".postgresql/" + name, name);

    private string HomeFile(string onUnix, string onWindows) =>
        OperatingSystem.IsWindows()
            ? Path.Combine(environment("APPDATA") ?? "", "postgresql", onWindows)
            : Path.Combine(environment("HOME") is [_, ..] home ? home : Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), onUnix);

    private void ReadAddress(string address)
    {
        var parts = Address().Match(address) is { Success: true } match ? match.Groups : throw new FormatException();
        (string Key, string Value)[] places =
        [
            ("user", parts["user"].Value),
            ("password", parts["password"].Value),
            ("host", string.Join(',', parts["host"].Captures)),
            ("port", string.Join(',', parts["port"].Captures)),
            ("dbname", parts["dbname"].Value),
        ];
        foreach (var (key, value) in places.Where(place => place.Value.Length > 0))
        {
            values[key] = Uri.UnescapeDataString(value);
        }

        foreach (var option in parts["options"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var (key, value) = Array.ConvertAll(option.Split('=', 2), Uri.UnescapeDataString) switch
            {
                ["ssl", "true"] or ["requiressl", "1"] => ("sslmode", "require"),
                ["requiressl", _] => ("sslmode", "prefer"),
                [var name, var text] when Keywords.ContainsKey(name) => (name, text),
                _ => throw new FormatException(),
            };
            values[key] = value;
        }
    }

    /// <summary>Returns what is wrong, if anything.</summary>
    private string? ReadService(string service)
    {
        string[] paths =
        [
            environment("PGSERVICEFILE") ?? HomeFile(".pg_service.conf", ".pg_service.conf"),
            Path.Combine(environment("PGSYSCONFDIR") ?? "/etc/postgresql-common", "pg_service.conf"),
        ];
        if (environment("PGSERVICEFILE") is not null && !File.Exists(paths[0]))
        {
            return $"PGSERVICEFILE names {paths[0]}, which is not there";
        }

        foreach (var path in paths.Where(File.Exists))
        {
            var lines = File.ReadLines(path).Select(line => line.Trim()).Index().Where(line => line.Item is [not '#', ..]);
            var section = lines.SkipWhile(line => !line.Item.StartsWith($"[{service}]", StringComparison.Ordinal)).ToList();
            foreach (var (index, line) in section.Skip(1).TakeWhile(line => line.Item[0] != '['))
            {
                if (line.Split('=', 2) is not [not "service" and var key, var value] || !Keywords.ContainsKey(key))
                {
                    return $"line {Wording.Number(index + 1)} of {path} is no setting that AtRisk knows";
                }

                values.TryAdd(key, value);
            }

            if (section.Count > 0)
            {
                return null;
            }
        }

        return $"the service {Wording.Quote(service)} is in neither {paths[0]} nor {paths[1]}";
    }

    // A password may hold a bare @, / or ? as long as the address can be read in only one way. An @ among the options belongs
    // to its option: taken for the end of the login, it would send part of the address to a host that nobody named.
    [GeneratedRegex(
        @"^(?:(?<user>[^:/?\[]*)(?::(?!\d*(?:,[^@/?]*)?(?:/|\?\w+=)|[^@]*/[^@]*\?\w+=)(?<password>[^@]*(?:@[^@/?]*)*))?@)?"
            + $"{HostAndPort}(?:,{HostAndPort})*"
            + @"(?:/(?<dbname>[^?@]*))?(?:\?(?<options>.*))?\z"
    )]
    private static partial Regex Address();

    [GeneratedRegex(@"^(?!#)(?:(?<key>(?:\\.|[^\\:])*):){4}(?<password>(?:\\.|[^:])*)")]
    private static partial Regex PasswordLine();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}

/// <summary>One server to try.</summary>
/// <param name="Name">What its certificate and the password file call it.</param>
/// <param name="Address">Where to connect: a host, or the folder of a socket.</param>
/// <param name="Port">Its port.</param>
internal sealed record PostgresServer(string Name, string Address, int Port)
{
    public bool IsSocket => Path.IsPathRooted(Address) || Address[0] == '@';
}
