namespace AtRisk.Expressions;

/// <summary>What names mean in the place where an expression is written. Faults are thrown as <see cref="ExpressionException"/>.</summary>
internal interface IScope
{
    /// <summary>The column of this name, with its type.</summary>
    Column Column(string name, int position);

    /// <summary>Reads a function that is not one of <see cref="Operations"/>, from after its opening bracket up to its closing one.</summary>
    Expression Function(string name, int position, Parser parser);

    /// <summary>The fault of a column of text that stands where a number is needed.</summary>
    ExpressionException NotANumber(Column column);
}
