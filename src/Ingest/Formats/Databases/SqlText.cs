using System.Text.RegularExpressions;

namespace AtRisk.Ingest;

/// <summary>Finds where a statement ends, so that it can stand in the brackets of another.</summary>
internal static partial class SqlText
{
    private const string Common = @"'[^']*'|""[^""]*""|(?<idle>--[^\r\n]*|\s+)|(?<end>;)|[\w$]+|.";

    /// <summary>The text without the semicolons and comments at its end; null if it has several statements.</summary>
    public static string? OneOfPostgres(string text) => One(text, PostgresTokens());

    /// <inheritdoc cref="OneOfPostgres"/>
    public static string? OneOfSqlite(string text) => One(text, SqliteTokens());

    private static string? One(string text, Regex tokens)
    {
        var (length, ended) = (0, false);
        for (var token = tokens.Match(text); token.Success; token = token.NextMatch())
        {
            if (token.Groups["end"].Success)
            {
                ended = true;
            }
            else if (!token.Groups["idle"].Success)
            {
                if (ended)
                {
                    return null;
                }

                length = token.Index + token.Length;
            }
        }

        return text[..length];
    }

    // Text with escapes, text between dollar signs, and comments that may nest.
    [GeneratedRegex(
        @"[eE]'(?>\\.|''|[^'\\])*'|(?<tag>\$(?!\d)\w*\$).*?\k<tag>"
            + @"|(?<idle>/\*(?>(?<open>/\*)|(?<-open>\*/)|(?!\*/).)*(?(open)(?!))\*/)|"
            + Common,
        RegexOptions.Singleline
    )]
    private static partial Regex PostgresTokens();

    [GeneratedRegex(@"\[[^\]]*\]|`[^`]*`|(?<idle>/\*.*?(?:\*/|\z))|" + Common, RegexOptions.Singleline)]
    private static partial Regex SqliteTokens();
}
