namespace AtRisk.Report;

/// <summary>
/// The cells of some related outcomes, as the unknowns of a tally. Few cells need one of their own. In each block, those with only small
/// counts are never shown and so are pooled; and of those with nothing small, the least can cover for any secret, so the rest are always shown.
/// </summary>
internal sealed class CellCounts
{
    private readonly Tally tally;
    private readonly RelatedOutcomes related;
    private readonly Func<int, bool> isCover;
    private readonly long[][] ofBlock;
    private readonly List<Unit>?[] unitsOf;
    private readonly List<(int Column, int Cell, Count Count)> offered = [];

    /// <param name="tally">Takes the unknowns, offers and secrets.</param>
    /// <param name="related">The outcomes.</param>
    /// <param name="places">The blocks.</param>
    /// <param name="isCover">Whether a cell must be kept secret although it is not small.</param>
    public CellCounts(Tally tally, RelatedOutcomes related, Places places, Func<int, bool> isCover)
    {
        (this.tally, this.related, this.isCover) = (tally, related, isCover);
        long[][] columns = [.. related.Outcomes.Select(outcome => outcome.Events)];
        ofBlock = Array.ConvertAll(columns, _ => new long[places.Count]);
        unitsOf = new List<Unit>?[places.Count];
        var (pools, least) = (new Unit?[places.Count], new int?[places.Count]);
        for (var cell = 0; cell < columns[0].Length; cell++)
        {
            var (block, small) = (places.BlockOf(cell), 0);
            for (var column = 0; column < columns.Length; column++)
            {
                ofBlock[column][block] += columns[column][cell];
                small += columns[column][cell] < tally.Minimum ? 1 : 0;
            }

            if (small == columns.Length)
            {
                (pools[block] ??= NewUnit(block)).Add(cell, columns);
            }
            else if (small > 0 || isCover(cell) || (columns.Length > 1 && LeavesFew(cell)))
            {
                NewUnit(block).Add(cell, columns);
            }
            else if (least[block] is not { } other || columns[0][cell] < columns[0][other])
            {
                least[block] = cell;
            }
        }

        for (var block = 0; block < places.Count; block++)
        {
            if (least[block] is { } cell)
            {
                NewUnit(block).Add(cell, columns);
            }

            Size += (unitsOf[block]?.Count ?? 0) * (long)related.LeafColumns.Length;
        }

        bool LeavesFew(int cell) => related.Rests(column => columns[column][cell], tally.Minimum).Any();
    }

    /// <summary>How many unknowns the cells need.</summary>
    public long Size { get; }

    /// <summary>Gives the cells their unknowns, guards the small ones and offers the others.</summary>
    public void Enter() => Array.ForEach(unitsOf, units => units?.ForEach(Enter));

    public long Value(int column, Place place)
    {
        var value = 0L;
        foreach (var block in place.Blocks)
        {
            value += ofBlock[column][block];
        }

        return value;
    }

    public Count Of(int column, Place place) => new(SumOf(column, Units(place)), Value(column, place));

    /// <summary>Guards what is left of a count when the cells within it that could be shown are taken away.</summary>
    public void GuardSmallCells(int column, Place place)
    {
        var units = Units(place);
        var small = units.FindAll(unit => unit.Values[column] < tally.Minimum);
        if (small.Count > 1 && tally.IsFew(small.Sum(unit => unit.Values[column])))
        {
            tally.Guard(SumOf(column, small));
        }

        var ofCauses = (
            from leaf in related.LeavesOf(column) is { Length: > 1 } leaves ? leaves : []
            from unit in units
            let value = unit.Values[related.LeafColumns[leaf]]
            where value < tally.Minimum
            select (Unknown: unit.First + leaf, Value: value)
        );
        if (tally.IsFew(ofCauses.Sum(one => one.Value)))
        {
            tally.Guard(new([.. ofCauses.Select(one => one.Unknown)]));
        }
    }

    /// <summary>For each outcome and each row of the table, whether the count is hidden. The tally must be settled.</summary>
    public bool[][] Hidden()
    {
        bool[][] hidden = [.. related.Outcomes.Select(outcome => Array.ConvertAll(outcome.Events, count => count < tally.Minimum))];
        offered.ForEach(one => hidden[one.Column][one.Cell] = !one.Count.IsShown);
        return hidden;
    }

    /// <summary>Makes unknowns for the counts of one more cell, and guards those that are a few.</summary>
    public Count[] Beyond(long[] values)
    {
        var unit = new Unit(values);
        Enter(unit);
        return [.. values.Select((value, column) => new Count(SumOf(column, [unit]), value))];
    }

    private Unit NewUnit(int block)
    {
        var unit = new Unit(new long[ofBlock.Length]);
        (unitsOf[block] ??= []).Add(unit);
        return unit;
    }

    private List<Unit> Units(Place place)
    {
        List<Unit> units = [];
        foreach (var block in place.Blocks)
        {
            units.AddRange(unitsOf[block] ?? []);
        }

        return units;
    }

    private Sum SumOf(int column, List<Unit> units)
    {
        var leaves = related.LeavesOf(column);
        var unknowns = new int[units.Count * leaves.Length];
        for (var k = 0; k < unknowns.Length; k++)
        {
            unknowns[k] = units[k / leaves.Length].First + leaves[k % leaves.Length];
        }

        return new(unknowns);
    }

    private void Enter(Unit unit)
    {
        unit.First = tally.Unknown(related.LeafColumns.Length);
        List<Unit> alone = [unit];
        foreach (var (column, value) in unit.Values.Index())
        {
            if (unit.Cells == 1 ? value < tally.Minimum : tally.IsFew(value))
            {
                tally.Guard(SumOf(column, alone));
            }
            else if (unit.Cells == 1)
            {
                offered.Add((column, unit.Cell, tally.Offer(new(SumOf(column, alone), value), Worth.Cell)));
            }
        }

        if (unit.Cells == 1 && isCover(unit.Cell))
        {
            tally.Guard(SumOf(0, alone));
        }

        foreach (var (whole, parts, _) in unit.Values.Length > 1 ? related.Rests(column => unit.Values[column], tally.Minimum) : [])
        {
            tally.Guard(SumOf(whole, alone).Less(Sum.Of([.. parts.Select(part => SumOf(part, alone))])));
        }
    }

    /// <summary>A cell or a pool of them, with each outcome's count. It has an unknown for each outcome that is no sum of others.</summary>
    private sealed class Unit(long[] values)
    {
        public long[] Values => values;

        public int Cells { get; private set; }

        public int Cell { get; private set; }

        public int First { get; set; }

        public void Add(int cell, long[][] columns)
        {
            (Cells, Cell) = (Cells + 1, cell);
            for (var column = 0; column < columns.Length; column++)
            {
                values[column] += columns[column][cell];
            }
        }
    }
}
