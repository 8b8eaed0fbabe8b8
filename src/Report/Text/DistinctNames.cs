namespace AtRisk.Report;

/// <summary>Hands out names of files or sheets that differ in more than case, by numbering repeats.</summary>
/// <param name="longest">The most letters in a name.</param>
internal sealed class DistinctNames(int longest)
{
    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);

    public string Take(string wanted)
    {
        for (var copy = 1; ; copy++)
        {
            var suffix = copy == 1 ? "" : $"-{Wording.Number(copy)}";
            var name = PlainText.Of(wanted[..Math.Min(wanted.Length, longest - suffix.Length)]) + suffix;
            if (taken.Add(name))
            {
                return name;
            }
        }
    }
}
