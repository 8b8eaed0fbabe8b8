namespace AtRisk.StudyFile;

/// <summary>The ICD codes from <paramref name="First"/> to <paramref name="Last"/>, each with every code below it. Both are normal.</summary>
internal readonly record struct IcdRange(string First, string Last)
{
    private const int CategoryLength = 3;

    /// <summary>Upper case without dots. The leading zeros that a numeric column loses are put back, or 11.9 would be read as 119.</summary>
    public static string Normal(string code)
    {
        var category = code.Split('.')[0].Trim();
        var zeros =
            category.Length is > 0 and < CategoryLength && category.All(char.IsAsciiDigit) ? new string('0', CategoryLength - category.Length) : "";
        return zeros + string.Concat(code.Where(c => c is not ('.' or ' '))).ToUpperInvariant();
    }

    /// <summary>Reads <c>162</c>, <c>C33-C34</c> or <c>C33-34</c>; null when it is none of these.</summary>
    public static IcdRange? Parse(string pattern)
    {
        var ends = pattern.Split(['-', '\u2013'], StringSplitOptions.TrimEntries);
        if (ends is [[var letter, ..], [var digit, ..]] && char.IsAsciiLetter(letter) && char.IsAsciiDigit(digit))
        {
            ends[1] = letter + ends[1];
        }

        // "16" could mean 016 or 160-169.
        if (ends.Length > 2 || ends.Any(end => end.Length < CategoryLength && end.All(char.IsAsciiDigit)))
        {
            return null;
        }

        var range = new IcdRange(Normal(ends[0]), Normal(ends[^1]));
        var wellFormed = range is { First.Length: > 0, Last.Length: > 0 } && (range.First + range.Last).All(char.IsAsciiLetterOrDigit);
        return wellFormed && char.IsAsciiDigit(range.First[0]) == char.IsAsciiDigit(range.Last[0]) && range.Holds(range.First) ? range : null;
    }

    public bool Holds(string normalCode) =>
        string.CompareOrdinal(normalCode, First) >= 0 && string.CompareOrdinal(normalCode, 0, Last, 0, Last.Length) <= 0;
}
