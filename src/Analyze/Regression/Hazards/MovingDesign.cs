using System.Runtime.CompilerServices;

namespace AtRisk.Analyze;

/// <summary>A column of the design along a moving member's risk sets: a factor, times some values unless those are empty.</summary>
internal readonly record struct MovingColumn(int Column, ModelPart Part, double Factor, ReadOnlyMemory<double> Values);

/// <summary>Works out the model's terms at every visit to a moving member, thousands of visits at a time. Shared by all threads.</summary>
internal sealed class MovingDesign
{
    private const int VisitsInABatch = 4096;

    private readonly RiskSetIndex sets;
    private readonly ModelCells cells;
    private readonly string[] sources;

    // Those of each term that reads no exact value; null for the others.
    private readonly List<ModelCoding.Strand>?[] fixedStrands;

    public MovingDesign(RiskSetIndex sets)
    {
        this.sets = sets;
        cells = sets.Cells;
        bool Moves(ModelTerm term) => term.Sources.Intersect(sets.ValueNames).Any();
        sources = [.. cells.Coding.Terms.Where(Moves).SelectMany(term => term.Sources).Distinct()];
        var any = sets.Moving.Items.Length > 0;
        var factors = cells.Coding.Terms.SelectMany(term => term.Pieces).OfType<FactorPiece>();
        if (any && factors.FirstOrDefault(factor => sets.ValueNames.Contains(factor.Variable)) is { } banded)
        {
            throw new ModelFailedException($"{banded.Text} has no levels while values move; use the bands of {FormulaNames.Measured(banded.Variable)}");
        }

        fixedStrands = [.. cells.Coding.Terms.Select(term => any && !Moves(term) ? cells.Coding.StrandsOf(term, cells.Covariates) : null)];
    }

    /// <summary>Hands over each moving member of a block with its columns that are not 0, in the order of the model's parts.</summary>
    public void Each(int block, Action<Member, List<MovingColumn>> visit)
    {
        var columns = new List<MovingColumn>();
        for (var rest = sets.Moving[block]; !rest.IsEmpty;)
        {
            sets.Records.Work.CancellationToken.ThrowIfCancellationRequested();
            var (count, visits) = (0, 0);
            for (; count < rest.Length && visits < VisitsInABatch; count++)
            {
                visits += rest[count].Member.End - rest[count].Member.First;
            }

            var covariates = CovariatesOf(rest[..count], visits);
            var strands = cells.Coding.Terms.Select((term, k) => fixedStrands[k] ?? cells.Coding.StrandsOf(term, covariates)).ToArray();
            var offset = 0;
            foreach (var (member, _) in rest[..count])
            {
                FindColumns(strands, cells.Rows[member.Cell], offset, member.End - member.First, columns);
                visit(member, columns);
                offset += member.End - member.First;
            }

            rest = rest[count..];
        }
    }

    private void FindColumns(List<ModelCoding.Strand>[] strands, int row, int offset, int length, List<MovingColumn> columns)
    {
        columns.Clear();
        for (var term = 0; term < strands.Length; term++)
        {
            // Where there is no excess its modifiers do not matter, and may be undefined.
            var part = cells.Coding.Terms[term].Part;
            if (part == ModelPart.Modifier && columns is [] or [.., { Part: ModelPart.Background }])
            {
                return;
            }

            foreach (var strand in strands[term])
            {
                var moves = fixedStrands[term] is null;
                var (column, value) = strand.At(moves ? offset : row);
                var values = moves ? strand.Values.AsMemory(offset, length) : default;
                if (column >= 0 && (value != 0 || values.Span.ContainsAnyExcept(0)))
                {
                    columns.Add(new(column, part, moves ? 1 : value, values));
                }
            }
        }
    }

    private Covariates CovariatesOf(ReadOnlySpan<MovingMember> members, int visits)
    {
        var covariates = new Covariates(visits, [], []);
        foreach (var name in sources)
        {
            if (cells.Covariates.Factors.TryGetValue(name, out var factor))
            {
                covariates.Factors[name] = factor with { Codes = Repeated(factor.Codes, members, visits) };
            }

            if (cells.Covariates.Numbers.TryGetValue(name, out var numbers))
            {
                var value = sets.ValueNames.ToList().IndexOf(name);
                covariates.Numbers[name] = value < 0 ? Repeated(numbers, members, visits) : Followed(value, members, visits);
            }
        }

        return covariates;
    }

    private T[] Repeated<T>(T[] column, ReadOnlySpan<MovingMember> members, int visits)
    {
        var values = new T[visits];
        var offset = 0;
        foreach (var (member, _) in members)
        {
            values.AsSpan(offset, member.End - member.First).Fill(column[cells.Rows[member.Cell]]);
            offset += member.End - member.First;
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Followed(int value, ReadOnlySpan<MovingMember> members, int visits)
    {
        var values = GC.AllocateUninitializedArray<double>(visits);
        var offset = 0;
        foreach (var (member, pieces) in members)
        {
            var piece = sets.Pieces[pieces + value];
            foreach (var time in sets.Times.Times.AsSpan(member.First..member.End))
            {
                values[offset++] = piece.At(time);
            }
        }

        return values;
    }
}
