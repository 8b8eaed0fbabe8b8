using System.Diagnostics;

namespace AtRisk.Tests;

internal static class Launchers
{
    /// <summary>The same command, started by another program.</summary>
    public static ProcessStartInfo Under(this ProcessStartInfo start, string program, params string[] arguments)
    {
        foreach (var (k, argument) in arguments.Append(start.FileName).Index())
        {
            start.ArgumentList.Insert(k, argument);
        }

        start.FileName = program;
        return start;
    }
}
