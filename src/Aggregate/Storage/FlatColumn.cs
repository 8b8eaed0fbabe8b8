namespace AtRisk.Aggregate;

/// <summary>A column as it is handed out: to a Parquet file, a CSV file or a program.</summary>
internal abstract record FlatColumn(string Name)
{
    public abstract int Rows { get; }

    /// <summary>Null is no value.</summary>
    /// <param name="Name">The column's heading.</param>
    /// <param name="Values">The texts that the rows choose from.</param>
    /// <param name="Codes">Each row's index into the values.</param>
    public sealed record Text(string Name, IReadOnlyList<string?> Values, int[] Codes) : FlatColumn(Name)
    {
        public Text(string name, IReadOnlyList<string?> values)
            : this(name, values, [.. Enumerable.Range(0, values.Count)]) { }

        public override int Rows => Codes.Length;

        public string? this[int row] => Values[Codes[row]];
    }

    /// <summary>NaN is no value.</summary>
    /// <param name="Name">The column's heading.</param>
    /// <param name="Choices">Each row's value or, with codes, those that the rows choose from.</param>
    /// <param name="Codes">Each row's index into those.</param>
    public sealed record Numbers(string Name, double[] Choices, int[]? Codes = null) : FlatColumn(Name)
    {
        public double[] Values => field ??= Codes is null ? Choices : Array.ConvertAll(Codes, code => Choices[code]);

        /// <summary>The values are floats, and are written as such.</summary>
        public bool AreSingle { get; init; }

        public override int Rows => Codes?.Length ?? Choices.Length;

        public double this[int row] => Choices[Codes?[row] ?? row];
    }

    /// <summary>Dates, with or without their times of day.</summary>
    public sealed record Times(string Name, DateTime?[] Values, bool HaveTimeOfDay) : FlatColumn(Name)
    {
        public override int Rows => Values.Length;

        public static string Format(DateTime value, bool withTime) =>
            value.ToString(withTime ? "yyyy-MM-ddTHH:mm:ss.FFFFFF" : "yyyy-MM-dd", System.Globalization.CultureInfo.InvariantCulture);
    }

    /// <summary><see cref="None"/> is no value.</summary>
    public sealed record Counts(string Name, long[] Values) : FlatColumn(Name)
    {
        public const long None = long.MinValue;

        public override int Rows => Values.Length;
    }
}
