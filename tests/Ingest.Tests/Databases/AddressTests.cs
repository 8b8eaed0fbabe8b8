using AtRisk.Tests;

namespace AtRisk.Ingest.Tests;

/// <summary>What can be told without a server. <c>.ci/check-postgres</c> compares whole connections with psql's.</summary>
public sealed class AddressTests : IDisposable
{
    private readonly Scratch home = new();

    public void Dispose() => home.Dispose();

    [Theory]
    [InlineData("ann:pw@h:1/db", "", "ann h:1 db")]
    [InlineData("ann@h", "", "ann h:5432 ann")]
    [InlineData("h:1/db?user=ann@x", "", "ann@x h:1 db")]
    [InlineData("h:1?user=ann@x&dbname=db", "", "ann@x h:1 db")]
    [InlineData("bo:pw@h/db?user=ann@x", "", "ann@x h:5432 db")]
    [InlineData("ann@[::1]:2,b/d%C3%A5", "", "ann ::1:2 b:5432 då")]
    [InlineData("", "PGUSER=ann PGHOST=h PGPORT=7 PGDATABASE=db", "ann h:7 db")]
    [InlineData("ann@h/db", "PGUSER=bo PGHOST=x PGPORT= PGDATABASE=other", "ann h:5432 db")]
    [InlineData("ann@h/db", "PGHOSTADDR=127.0.0.1", "ann 127.0.0.1:5432 db")]
    [InlineData("ann@?service=register", "PGHOST=x PGPORT=7", "ann s:7 kept")]
    [InlineData("ann@/db", "PGSERVICE=register", "ann s:5432 db")]
    public void The_address_comes_before_the_service_and_that_before_the_environment(string address, string variables, string meant)
    {
        home.Write(".pg_service.conf", "[other]\nhost=o\n\n[register]\n# The live one\nhost=s\ndbname=kept\n[last]\nport=9\n");
        var settings = Settings(address, variables);
        var servers = string.Join(' ', settings.Servers().Select(server => $"{server.Address}:{server.Port}"));

        Assert.Equal(meant, $"{settings.User} {servers} {settings.DatabaseName}");
    }

    [Theory]
    [InlineData("p@ss")]
    [InlineData("p/ss")]
    [InlineData("p?s:s")]
    [InlineData("1234")]
    public void A_password_may_hold_signs(string password) => Assert.Equal(password, Settings($"ann:{password}@h/db?user=a@b")["password"]);

    [Theory]
    [InlineData("ann:12/34@h/db")]
    [InlineData("h/db?colour=red")]
    [InlineData("h:port/db")]
    [InlineData("h:port/db?user=ann@x")]
    public void An_address_that_could_be_misread_is_refused(string address) => Assert.Null(Database.Parse("postgresql://" + address));

    [Fact]
    public void Addresses_that_differ_in_security_share_no_connection() =>
        Assert.NotEqual(Settings("h/db").Identity, Settings("h/db?sslmode=verify-full").Identity);

    [Theory]
    [InlineData("ann@h/db", "a:b\\")]
    [InlineData("ann@/db", "local")]
    [InlineData("ann@x/db", "any")]
    public void The_first_line_of_the_password_file_that_fits_is_taken(string address, string password)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It has no modes of files.");
        var lines = "#h:*:*:*:no\nshort:1\nold:5432:*:bo:pa:ss\nh:5432:db:ann:a\\:b\\\\\nlocalhost:*:*:ann:local:more\r\n*:*:*:ann:any\n";
        var file = new FileInfo(home.Write(".pgpass", lines));
        var settings = Settings(address);
        if (!OperatingSystem.IsWindows())
        {
            file.UnixFileMode = UnixFileMode.UserRead | UnixFileMode.GroupRead;
            Assert.Contains("chmod 600", Assert.Throws<NotSupportedException>(() => settings.Password(settings.Servers()[0])).Message);
            file.UnixFileMode = UnixFileMode.UserRead;
        }

        Assert.Equal(password, settings.Password(settings.Servers()[0]));
    }

    [Theory]
    [InlineData("select 1; -- adults; only", "select 1")]
    [InlineData("select 1 /* a /* b; */ c; */ ;; /* d */\n", "select 1")]
    [InlineData("select ';--', \"a;\" -- it's\n;", "select ';--', \"a;\"")]
    [InlineData("select E'\\';', '\\', $x$;$$;$x$, a$b;", "select E'\\';', '\\', $x$;$$;$x$, a$b")]
    [InlineData("select 1; select 2", null)]
    public void A_statement_ends_at_its_last_word(string text, string? statement) => Assert.Equal(statement, SqlText.OneOfPostgres(text));

    private PostgresSettings Settings(string address, string variables = "")
    {
        var pairs = variables.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='));
        var environment = pairs.Append(["HOME", home.Root]).Append(["PGSYSCONFDIR", home.Root]).ToDictionary(pair => pair[0], pair => pair[1]);
        return new(address, environment.GetValueOrDefault);
    }
}
