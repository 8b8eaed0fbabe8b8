using System.Text;
using AtRisk.Lexis;

namespace AtRisk.Cli;

/// <summary>Standard output, which a scheduler may have closed.</summary>
internal static class StandardOutput
{
    private static readonly bool IsClosed = SystemFaults.WasClosed(1);

    /// <summary>Keeps text meant for a closed stream out of whichever file has since been given its number.</summary>
    public static void GuardStreams()
    {
        Console.SetOut(IsClosed ? new ClosedWriter() : new EscapingWriter(Console.Out));
        if (SystemFaults.WasClosed(2))
        {
            Console.SetError(TextWriter.Null);
        }
    }

    public static Stream Open() => IsClosed ? throw Closed() : Console.OpenStandardOutput();

    private static IOException Closed() => new("Standard output is closed.");

    private sealed class ClosedWriter : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => throw Closed();
    }
}
