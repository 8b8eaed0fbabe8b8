namespace AtRisk.Lexis;

/// <summary>The histories that a walk has traced.</summary>
internal interface IPieces
{
    /// <summary>Those of a history whose mean is wanted, from no later than the line's first segment.</summary>
    ReadOnlySpan<Piece> Of(int history, int line);
}
