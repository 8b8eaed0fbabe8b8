namespace AtRisk.Expressions;

/// <summary>One meaning of an operator or a function. Several may share a name, if they take other types or another count.</summary>
/// <param name="Name">As it is written.</param>
/// <param name="Parameters">The types that it takes.</param>
/// <param name="Result">The type that it gives.</param>
/// <param name="Apply">Works it out for whole columns.</param>
internal sealed record Operation(string Name, IReadOnlyList<DataType> Parameters, DataType Result, Func<Values[], Values> Apply)
{
    /// <summary>Its last parameter may be given any number of times more.</summary>
    public bool Repeats { get; init; }

    /// <summary>It may have a value where an argument has none.</summary>
    public bool CanIgnoreMissing { get; init; }

    /// <summary>It gives numbers in steps, so that the last digit of an argument can matter.</summary>
    public bool HasSteps { get; init; }

    /// <summary>The type of the argument at an index; null if it takes fewer.</summary>
    public DataType? ParameterAt(int index) => index < Parameters.Count || Repeats ? Parameters[Math.Min(index, Parameters.Count - 1)] : null;

    public bool Accepts(int index, DataType type) => ParameterAt(index) is { } wanted && (wanted == DataType.Text) == (type == DataType.Text);

    public bool IsSatisfiedBy(int count) => count >= Parameters.Count;
}
