namespace AtRisk.Expressions;

/// <summary>What an expression gives. As in R, a truth is 1 or 0, and any number but 0 is true. Text never stands for either.</summary>
internal enum DataType
{
    Number,
    Truth,
    Text,
}

/// <summary>A value for each row. Nothing writes to one once it is made, so it may be a table's own column.</summary>
internal abstract record Values;

/// <summary>Numbers or truths. NaN is missing.</summary>
internal sealed record NumberValues(double[] Items) : Values;

/// <summary>Each row's place among some labels. A null label is missing, and a label may be there twice.</summary>
internal sealed record TextValues(int[] Codes, IReadOnlyList<string?> Labels) : Values;

/// <summary>The rows that an expression is worked out for.</summary>
internal interface IColumns
{
    int Count { get; }

    /// <summary>The values of a column, of the type that it was given when its name was read.</summary>
    Values Read(Column column);
}
