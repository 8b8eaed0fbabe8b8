namespace PlainReference;

/// <summary>A column of bands as files write them: <c>40-44</c>, <c>40-45</c>, <c>[40,45)</c>, <c>&lt;1</c>, <c>85+</c> or lower bounds.</summary>
internal sealed class Periods(IEnumerable<string> column, bool areYears = true)
{
    private readonly List<string> labels = [.. column.Distinct()];

    public (double From, double To) Bounds(string label)
    {
        var numbers = Numbers(label);
        return label switch
        {
            ['<', ..] => (0, numbers[0]),
            [.., '+'] => (numbers[0], double.PositiveInfinity),
            ['[', ..] => (numbers[0], numbers[1]),
            _ when numbers is [var from, var to] => (from, EndsStartOthers() ? to : to + 1),
            _ => (numbers[0], Next(numbers[0])),
        };
    }

    private bool EndsStartOthers() =>
        labels.Exists(label =>
            Numbers(label) is [_, var end] && labels.Exists(other => other != label && Numbers(other) is [var start, ..] && start == end));

    /// <summary>The last age is open, and the last period is as wide as the one before.</summary>
    private double Next(double bound)
    {
        var bounds = labels.Select(Keys.AsNumber).Order().ToList();
        var lastWidth = bounds is [.., var before, var last] ? last - before : 1;
        return bounds.FirstOrDefault(other => other > bound, areYears ? bound + lastWidth : double.PositiveInfinity);
    }

    private static double[] Numbers(string label)
    {
        var numbers = label.Split(['-', '+', '<', '[', ',', ')'], StringSplitOptions.RemoveEmptyEntries);
        var whole = numbers is [{ Length: 4 } year, { Length: 2 } end] && label[0] != '[' ? [year, year[..2] + end] : numbers;
        return Array.ConvertAll(whole, Keys.AsNumber);
    }
}
