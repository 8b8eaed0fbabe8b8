namespace AtRisk.Analyze;

/// <summary>Turns the names of methods, as a study, a command or a program gives them, into the methods to report.</summary>
internal static class MethodChoice
{
    /// <param name="asked">Names, or <c>all</c>. Case, hyphens and underscores do not matter.</param>
    /// <param name="methods">Those that there are, recommended ones first.</param>
    /// <param name="byDefault">How many are given when none is asked for.</param>
    /// <param name="unknown">Told each name that is not a method, and the remedy.</param>
    public static IReadOnlyList<Variant> Of(IReadOnlyList<string> asked, IReadOnlyList<Variant> methods, int byDefault, Action<string, string> unknown)
    {
        var chosen = new List<Variant>();
        var keys = methods.Select(method => method.Key).ToList();
        foreach (var name in asked)
        {
            var matches = methods.Where(method => Plain(name) == "ALL" || Plain(method.Key) == Plain(name)).ToList();
            if (matches.Count == 0)
            {
                unknown(name, $"Did you mean \"{Wording.Nearest(name, keys)}\"? The choices are {string.Join(", ", keys)} and all.");
            }

            chosen.AddRange(matches);
        }

        return chosen.Count == 0 ? [.. methods.Take(byDefault)] : [.. chosen.Distinct()];
    }

    private static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();
}
