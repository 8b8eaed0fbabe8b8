using System.Text;

namespace AtRisk.Cli;

/// <summary>
/// Stands before a terminal, so that no command can give it anything to obey. Text for readers has had such letters replaced
/// already. What is left is in a string of JSON or TOML, where its escape reads back as the same letter.
/// </summary>
internal sealed class EscapingWriter(TextWriter inner) : TextWriter
{
    public override Encoding Encoding => inner.Encoding;

    public static string Escaped(string text) =>
        text.Any(NeedsEscape)
            ? string.Join(Environment.NewLine, text.Split(Environment.NewLine).Select(line => string.Concat(line.Select(Escaped))))
            : text;

    public override void Write(char value) => inner.Write(Escaped(value));

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value) => inner.Write(Escaped(value ?? ""));

    public override void WriteLine(string? value) => inner.WriteLine(Escaped(value ?? ""));

    public override void WriteLine() => inner.WriteLine();

    public override void Flush() => inner.Flush();

    private static bool NeedsEscape(char letter) => letter != '\n' && Wording.IsObeyed(letter);

    private static string Escaped(char letter) => NeedsEscape(letter) ? $"\\u{(int)letter:X4}" : letter.ToString();
}
