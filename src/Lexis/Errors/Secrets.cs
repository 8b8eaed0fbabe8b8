using System.Text.RegularExpressions;

namespace AtRisk;

/// <summary>Keeps the passwords of connection strings out of messages, wherever the user may have typed one.</summary>
internal static partial class Secrets
{
    public static string Mask(string text) => InAddress().Replace(AsSetting().Replace(text, "***"), "***");

    // An address that was cut short may end inside its password.
    [GeneratedRegex(@"(?<=postgres(ql)?:/+[^\s:/@]*:)([^\n]*(?=@)|(?!\d+\b)\S+)", RegexOptions.IgnoreCase)]
    private static partial Regex InAddress();

    [GeneratedRegex(@"(?<=(pwd|password|secret|token)\s*=\s*)(\{([^}]|\}\})*\}?|[^;\n]+)", RegexOptions.IgnoreCase)]
    private static partial Regex AsSetting();
}
