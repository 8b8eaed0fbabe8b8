namespace AtRisk.Pipeline;

/// <summary>Something that a run has to say.</summary>
/// <param name="Name">For programs: a stage that begins (<c>tabulate</c>, <c>analyze</c>, <c>merge</c>, <c>write</c>), <c>reuse</c>, <c>note</c> or <c>warning</c>.</param>
/// <param name="Message">For people.</param>
internal sealed record RunEvent(string Name, string Message)
{
    public const string Warning = "warning";
    public const string Tabulate = "tabulate";
}
