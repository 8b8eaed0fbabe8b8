using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using AtRisk.Lexis;
using AtRisk.Pipeline;

namespace AtRisk.Cli;

/// <summary>Standard error: plain lines, or one JSON event a line.</summary>
internal sealed class Log(bool json, bool quiet)
{
    public bool IsJson => json;

    public bool IsQuiet => quiet;

    public void Info(string name, string message, JsonObject? fields = null)
    {
        if (!quiet)
        {
            Write("info", name, message, fields);
        }
    }

    public void Warning(string message) => Write("warning", RunEvent.Warning, message, null);

    public void Error(string message, int exitCode) => Write("error", "error", Secrets.Mask(message), new() { ["exit_code"] = exitCode });

    public static void Print(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (Exception fault) when (SystemFaults.Reason(fault) is not null)
        {
            // A log on a full disk must not change the exit code, which is then all that the scheduler gets.
        }
    }

    private void Write(string level, string name, string message, JsonObject? fields)
    {
        ProgressBar.Erase();
        if (!json)
        {
            var text = string.Join(Environment.NewLine, message.Split('\n').Select(Wording.Printable));
            Print(level == "warning" ? $"Warning: {text}{Environment.NewLine}" : text + Environment.NewLine);
            return;
        }

        var line = new JsonObject
        {
            ["time"] = DateTime.UtcNow.ToString("O", CultureInfo.InvariantCulture),
            ["level"] = level,
            ["event"] = name,
            ["message"] = message,
        };
        foreach (var (key, value) in fields ?? [])
        {
            line[key] = value?.DeepClone();
        }

        var written = line.ToJsonString(new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        Print(EscapingWriter.Escaped(written) + Environment.NewLine);
    }
}
