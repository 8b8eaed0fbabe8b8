namespace AtRisk.Analyze;

/// <summary>How a figure was made.</summary>
/// <param name="Id">Its value in the <c>method</c> column, under which docs/methods.md gives its source.</param>
/// <param name="Name">For readers, where it tells one row from another.</param>
internal sealed record Method(string Id, string Name);

/// <summary>Methods for one figure that differ only in their variant, such as <c>rate.ci.exact</c> and <c>rate.ci.byar</c>.</summary>
internal sealed record MethodFamily(string Stem)
{
    public Method this[Variant variant] => new($"{Stem}.{variant.Key}", variant.Name);
}
