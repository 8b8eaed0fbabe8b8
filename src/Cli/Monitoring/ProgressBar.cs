using System.Text;

namespace AtRisk.Cli;

/// <summary>A bar on the last line of a terminal, which the next message takes the place of.</summary>
internal static class ProgressBar
{
    private const int Width = 30;

    private static readonly Lock Gate = new();
    private static int drawn;

    public static bool IsPossible => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void Draw(string stage, double share, TimeSpan elapsed)
    {
        var filled = (int)(share * Width);
        var left = share > 0.02 ? $", about {Wording.Fixed(elapsed.TotalSeconds * (1 - share) / share)} s left" : "";
        var after = $" {Wording.Fixed(Math.Floor(share * 100))}%{left}".PadRight(26);
        lock (Gate)
        {
            Log.Print($"\r{stage} {Bar(filled)}{after}");
            drawn = stage.Length + 1 + Width + after.Length;
        }
    }

    public static void Erase()
    {
        lock (Gate)
        {
            if (drawn > 0)
            {
                Log.Print($"\r{new string(' ', drawn)}\r");
                drawn = 0;
            }
        }
    }

    private static string Bar(int filled)
    {
        var isUnicode = Console.Error.Encoding.CodePage == Encoding.UTF8.CodePage;
        return new string(isUnicode ? '━' : '#', filled) + new string(isUnicode ? '─' : '-', Width - filled);
    }
}
