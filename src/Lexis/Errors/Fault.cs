namespace AtRisk;

/// <summary>What is wrong and what to do, for a caller that knows where.</summary>
/// <param name="Reason">With no full stop.</param>
/// <param name="Remedy">A sentence.</param>
internal sealed record Fault(string Reason, string Remedy);
