namespace AtRisk.Report;

/// <summary>A linear or logarithmic range with round ticks.</summary>
internal sealed record PlotAxis(double Min, double Max, bool IsLog, IReadOnlyList<double> Ticks)
{
    private bool IsYears => !IsLog && Digits.CouldBeYear(Min) && Digits.CouldBeYear(Max);

    /// <summary>The least round range that holds the finite values.</summary>
    public static PlotAxis Linear(IEnumerable<double> values, int ticks = 6)
    {
        var (min, max) = Range(values, double.NegativeInfinity) ?? (0, 1);
        if (max - min <= 1e-9 * Math.Abs(max) || max - min < 1e-100)
        {
            min = min == 0 ? 0 : min - Math.Max(1, Math.Abs(min) / 10);
            max = max + Math.Max(1, Math.Abs(max) / 10);
        }

        var rough = (max - min) / ticks;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step =
            power
            * (rough / power) switch
            {
                <= 1 => 1,
                <= 2 => 2,
                <= 5 => 5,
                _ => 10,
            };
        var first = Math.Floor((min / step) + 1e-9);
        var last = Math.Ceiling((max / step) - 1e-9);
        var marks = new List<double>();
        for (var k = first; k <= last; k++)
        {
            marks.Add(k * step);
        }

        return new(marks[0], marks[^1], IsLog: false, marks);
    }

    /// <summary>The least round range that holds the positive finite values. 1 is a tick whenever it is in range.</summary>
    public static PlotAxis Log(IEnumerable<double> values, int ticks = 7)
    {
        var (min, max) = Range(values, 1e-100) ?? (1, 1);
        (min, max) = max / min < 1.5 ? (min / 1.25, max * 1.25) : (min, max);
        double[][] ladders =
        [
            [1, 1.5, 2, 3, 5, 7],
            [1, 2, 5],
            [1, 3],
            [1],
        ];
        foreach (var ladder in ladders)
        {
            var marks = Rungs(min, max, ladder, decades: 1);
            if (marks.Count <= ticks)
            {
                return new(marks[0], marks[^1], IsLog: true, marks);
            }
        }

        var sparse = Rungs(min, max, [1], decades: (int)Math.Ceiling(Math.Log10(max / min) / (ticks - 2)));
        return new(sparse[0], sparse[^1], IsLog: true, sparse);
    }

    public bool Holds(double value) => value >= Min * (1 - (1e-9 * Math.Sign(Min))) && value <= Max * (1 + (1e-9 * Math.Sign(Max)));

    /// <summary>How far along a value lies, from 0 to 1. A value beyond an end is at that end.</summary>
    public double Share(double value) => Math.Clamp(FreeShare(value), 0, 1);

    /// <summary>The same without stopping at the ends.</summary>
    public double FreeShare(double value) => IsLog ? Math.Log(Math.Max(value, 0) / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min);

    public string Label(double tick) => IsYears ? Wording.Number(Math.Round(tick, 6)) : Digits.Compact(tick);

    private static List<double> Rungs(double min, double max, double[] ladder, int decades)
    {
        var marks = new List<double>();
        for (var exponent = Math.Floor(Math.Log10(min) / decades) * decades; ; exponent += decades)
        {
            foreach (var rung in ladder)
            {
                var mark = rung * Math.Pow(10, exponent);
                if (mark <= min * (1 + 1e-9))
                {
                    marks.Clear();
                }

                marks.Add(mark);
                if (mark >= max * (1 - 1e-9))
                {
                    return marks;
                }
            }
        }
    }

    private static (double Min, double Max)? Range(IEnumerable<double> values, double above)
    {
        var min = double.PositiveInfinity;
        var max = double.NegativeInfinity;
        foreach (var value in values)
        {
            if (value > above && Math.Abs(value) < 1e100)
            {
                min = Math.Min(min, value);
                max = Math.Max(max, value);
            }
        }

        return min <= max ? (min, max) : null;
    }
}
