using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace AtRisk.Ingest;

/// <summary>Makes a connection as safe as libpq would with the same settings. What cannot be honoured is refused.</summary>
internal static class PostgresSecurity
{
    // The driver's name for each of libpq's ways to authenticate.
    private static readonly Dictionary<string, string> Methods = new()
    {
        ["password"] = "Password",
        ["md5"] = "MD5",
        ["gss"] = "GSS",
        ["sspi"] = "SSPI",
        ["scram-sha-256"] = "ScramSHA256",
        ["none"] = "None",
    };

    public static void Apply(PostgresSettings settings, PostgresServer server, NpgsqlSlimDataSourceBuilder source)
    {
        var connection = source.ConnectionStringBuilder;
        var trustsSystem = settings["sslrootcert"] == "system";
        var asked = settings.Choice("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full");
        var mode = asked ?? (trustsSystem ? "verify-full" : "prefer");
        if (trustsSystem && mode != "verify-full")
        {
            throw settings.Refused("sslmode", "sslrootcert=system needs verify-full");
        }

        Authenticate(settings, server, connection);

        // A local socket is never encrypted. Certificates are checked below, so to the driver the three strict modes are one.
        connection.SslMode = mode switch
        {
            _ when server.IsSocket => SslMode.Disable,
            "disable" => SslMode.Disable,
            "allow" => SslMode.Allow,
            "prefer" => SslMode.Prefer,
            _ => SslMode.Require,
        };
        if (connection.SslMode != SslMode.Disable)
        {
            Encrypt(settings, server, source, mode);
        }
    }

    private static void Authenticate(PostgresSettings settings, PostgresServer server, NpgsqlConnectionStringBuilder connection)
    {
        if (server.IsSocket)
        {
            settings.RequireDefault("requirepeer", "");
        }

        settings.RequireDefault("gssdelegation", "0");
        connection.KerberosServiceName = settings["krbsrvname"] ?? connection.KerberosServiceName;
        var needsGss = settings.Choice("gssencmode", "disable", "prefer", "require") == "require";
        connection.GssEncryptionMode = needsGss ? GssEncryptionMode.Require : GssEncryptionMode.Disable;
        connection.ChannelBinding = Enum.Parse<ChannelBinding>(
            settings.Choice("channel_binding", "disable", "prefer", "require") ?? "prefer",
            ignoreCase: true
        );

        // A server that asks for no password, or for a plain one, would get round the binding.
        var methods = settings["require_auth"];
        if (connection.ChannelBinding == ChannelBinding.Require)
        {
            methods = methods is null or "scram-sha-256"
                ? "scram-sha-256"
                : throw settings.Refused("require_auth", "channel_binding needs scram-sha-256");
        }

        string Spelt(string method) =>
            method is ['!', .. var barred]
                ? "!" + Spelt(barred)
                : Methods.GetValueOrDefault(method) ?? throw settings.Refused("require_auth", $"it may list only {Wording.List(Methods.Keys)}");
        connection.RequireAuth = methods is null ? null : string.Join(',', methods.Split(',').Select(Spelt));
    }

    private static void Encrypt(PostgresSettings settings, PostgresServer server, NpgsqlSlimDataSourceBuilder source, string mode)
    {
        var connection = source.ConnectionStringBuilder;
        settings.RequireDefault("sslsni", "1");
        var isDirect = settings.Choice("sslnegotiation", "postgres", "direct") == "direct";
        connection.SslNegotiation = isDirect ? SslNegotiation.Direct : SslNegotiation.Postgres;
        (connection.SslCertificate, connection.SslKey, connection.SslPassword) = (settings["sslcert"], settings["sslkey"], settings["sslpassword"]);
        var sendsCertificate = settings.Choice("sslcertmode", "allow", "disable") != "disable";
        var protocols = Protocols(settings);
        var roots = Roots(settings, mode);
        var overlooked =
            mode == "verify-full" ? SslPolicyErrors.None
            : roots is not null ? SslPolicyErrors.RemoteCertificateNameMismatch
            : SslPolicyErrors.RemoteCertificateNameMismatch | SslPolicyErrors.RemoteCertificateChainErrors;
        source.UseSslClientAuthenticationOptionsCallback(tls =>
        {
            tls.TargetHost = server.Name;
            tls.EnabledSslProtocols = protocols;
            tls.CertificateChainPolicy = roots;
            tls.RemoteCertificateValidationCallback = (_, _, _, errors) => (errors & ~overlooked) == SslPolicyErrors.None;
            if (!sendsCertificate)
            {
                (tls.ClientCertificates, tls.ClientCertificateContext) = (null, null);
            }
        });
    }

    /// <summary>The only authorities to trust, in any mode; null where there is no file of them.</summary>
    private static X509ChainPolicy? Roots(PostgresSettings settings, string mode)
    {
        var path = settings.CertificateFile("sslrootcert", "root.crt");
        var hasFile = path != "system" && File.Exists(path);
        if (!hasFile && (mode == "verify-ca" || (mode == "verify-full" && settings["sslrootcert"] is not (null or "system"))))
        {
            throw new NotSupportedException($"sslmode={mode} needs the root certificate {path}, which is not there (see sslrootcert)");
        }

        var revoked = settings["sslcrldir"] ?? settings.CertificateFile("sslcrl", "root.crl");
        if ((hasFile || mode == "verify-full") && Path.Exists(revoked))
        {
            throw new NotSupportedException($"AtRisk cannot check the server against the revocation list {revoked} (see sslcrl and sslcrldir)");
        }

        if (!hasFile)
        {
            return null;
        }

        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.ImportFromPemFile(path);
        return policy;
    }

#pragma warning disable CA5398 // The versions are the user's choice.
    private static SslProtocols Protocols(PostgresSettings settings)
    {
        string? Version(string key, params string[] choices) => settings[key] is null ? null : settings.Choice(key, choices);
        var least = Version("ssl_min_protocol_version", "TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3");
        var most = least == "TLSv1.3" ? Version("ssl_max_protocol_version", "TLSv1.3") : Version("ssl_max_protocol_version", "TLSv1.2", "TLSv1.3");
        return (least == "TLSv1.3" ? SslProtocols.None : SslProtocols.Tls12) | (most == "TLSv1.2" ? SslProtocols.None : SslProtocols.Tls13);
    }
#pragma warning restore CA5398
}
