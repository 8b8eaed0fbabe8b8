using AtRisk.Lexis;

namespace AtRisk.Ingest;

internal enum Storage
{
    /// <summary>Padded with spaces, or ended by a zero byte.</summary>
    Text,

    /// <summary>Text that <see cref="RowsFile.LongText"/> gathers.</summary>
    LongText,

    /// <summary>A number that <see cref="RowsFile.Number"/> reads.</summary>
    Number,

    /// <summary>The same, stored in single precision.</summary>
    Single,
}

/// <summary>What a date format makes of a number.</summary>
/// <param name="Epoch">The day that 0 is, in days since 1970.</param>
/// <param name="UnitsInDay">1 for days, 86,400 for seconds. 0 for counts of periods and times of day, which are no days.</param>
internal sealed record TimeUnit(int Epoch, double UnitsInDay)
{
    public static TimeUnit DaysSince1960 { get; } = new(Days.Of(1960, 1, 1), 1);

    /// <summary>Seconds that are shown as hours and minutes. To a study they are a number.</summary>
    public static TimeUnit Clock { get; } = new(0, 0);

    /// <summary>The value stays a number unless a date is asked for.</summary>
    public bool OnlyOnRequest { get; init; }

    /// <summary>Takes leap seconds out of a value that counts them.</summary>
    public Func<double, double>? Evened { get; init; }
}

/// <summary>A column of a SAS, Stata or SPSS file, and its place in each row.</summary>
internal sealed record StoredVariable(string Name, Storage Storage, int Offset, int Width)
{
    public TimeUnit? Time { get; init; }

    /// <summary>The binary digits of a <see cref="Storage.Number"/>. SAS drops the last of them to save room.</summary>
    public int Bits { get; init; } = NumberText.DoubleBits;

    /// <summary>Ranges of numbers, ends included, that the file declares missing.</summary>
    public List<(double From, double To)> MissingNumbers { get; } = [];

    public List<string> MissingTexts { get; } = [];

    /// <summary>Labels are kept as <see cref="RowsFile.Recoded"/> gives them, and then read as any value is.</summary>
    public Dictionary<double, byte[]> NumberLabels { get; init; } = [];

    public Dictionary<string, byte[]> TextLabels { get; } = [];

    public bool IsNumber => Storage is Storage.Number or Storage.Single;

    /// <summary>Each value label as the level that it becomes, with its code.</summary>
    public IEnumerable<(string Label, string Code)> CodesOfLabels()
    {
        static string Level(byte[] label) => Accents.Compose(TextEncodings.Letters(FieldText.Trim(label))).Trim();
        var numbers = NumberLabels.Select(pair => (Level(pair.Value), Wording.Number(pair.Key)));
        return numbers.Concat(TextLabels.Select(pair => (Level(pair.Value), pair.Key)));
    }
}
