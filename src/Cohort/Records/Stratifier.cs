using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AtRisk.Aggregate;
using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>
/// Gives each combination of fixed characteristics that one thread meets a small number. The first characteristic's
/// slot is its own number; each further one numbers the pairs of that and its slot, so only combinations that occur take room.
/// </summary>
internal sealed class Stratifier(CohortInputs inputs, StrataLimit limit)
{
    private readonly Characteristic[] characteristics = [.. inputs.Plan.Strata.Select(stratum => new Characteristic(stratum, inputs))];
    private int counted;
    private int shown;

    /// <summary>The strata as axes of the table. Their levels are complete once the pass has finished.</summary>
    public IReadOnlyList<TableAxis> Axes => [.. characteristics.Select(characteristic => characteristic.Axis)];

    /// <summary>The slots of every stratum numbered so far.</summary>
    public List<int[]> All =>
        [
            .. Enumerable
                .Range(
                    0,
                    characteristics switch
                    {
                        [] => 1,
                        [var only] => only.Slots,
                        [.., var last] => last.Pairs.Count,
                    }
                )
                .Select(SlotsOf),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assign(Batch rows, Span<int> strata)
    {
        strata.Clear();
        for (var k = 0; k < characteristics.Length; k++)
        {
            var characteristic = characteristics[k];
            var slots = characteristic.Load(rows);
            if (k == 0)
            {
                slots.CopyTo(strata);
                continue;
            }

            for (var row = 0; row < strata.Length; row++)
            {
                strata[row] = characteristic.Number(strata[row], slots[row]);
            }
        }

        CheckLimit();
    }

    /// <summary>Call once more when every thread has finished, since the others may have come near the limit only then.</summary>
    public void CheckLimit()
    {
        var met = characteristics is [_, .., var last] ? last.Pairs.Count : 0;
        if (met > 0 && limit.IsNear(met - counted))
        {
            limit.Show(Enumerable.Range(shown, met - shown).Select(SlotsOf));
            shown = met;
        }

        counted = met;
    }

    public int[] SlotsOf(int stratum)
    {
        var slots = new int[characteristics.Length];
        for (var k = slots.Length - 1; k >= 0; k--)
        {
            (stratum, slots[k]) = k == 0 ? (0, stratum) : characteristics[k].Pairs[stratum];
        }

        return slots;
    }

    /// <summary>A stratum's band on each banded characteristic, or -1 beyond them, and its slot on each other.</summary>
    public int[] LevelsOf(int stratum) => [.. SlotsOf(stratum).Select((slot, k) => characteristics[k].Band(slot))];

    /// <summary>A stratum's level on each characteristic; null where it is beyond the bands.</summary>
    public List<string?> LabelsOf(int stratum) => [.. SlotsOf(stratum).Select((slot, k) => characteristics[k].Label(slot))];

    private sealed class Characteristic
    {
        private readonly string name;
        private readonly InputTable table;
        private readonly int column;
        private readonly bool seesSomeFiles;
        private readonly Levels? levels;
        private readonly TableAxis? banded;
        private readonly Quantity? quantity;
        private readonly double[] breaks = [];
        private readonly Buffer<int> slots = new();
        private readonly Dictionary<long, int> numbers = [];

        public Characteristic(StratumPlan stratum, CohortInputs inputs)
        {
            name = stratum.Name;
            seesSomeFiles = inputs.Shard is { ByFile: true };
            table = inputs.Tables[0];
            if (stratum.Banding is { } banding)
            {
                banded = inputs.Banded(name, VariableKind.Stratum, banding).WithMissing();
                quantity = new(table, stratum.Column, $"strata.{name}.column", stratum.IsTime ? inputs.Time.Clock : null);
                breaks = [.. banded.FineBreaks!.Select(quantity.Bound)];
            }
            else
            {
                column = table.Column(stratum.Column, ColumnKind.Level, "cohort.strata");
                levels = table.Columns[column].Levels;
            }
        }

        public List<(int Earlier, int Slot)> Pairs { get; } = [];

        public int Slots => banded?.LevelOfSlot.Length ?? levels!.Count;

        public TableAxis Axis =>
            banded
            ?? TableAxis.OfLevels(name, VariableKind.Stratum, [.. Enumerable.Range(0, Slots).Select(k => Label(k)!)], levels!.StoredCodes()) with
            {
                Spellings = seesSomeFiles ? levels.Spellings() : null,
            };

        public int Band(int slot) => banded?.LevelOfSlot[slot] ?? slot;

        public string? Label(int slot) =>
            banded is null ? (slot == Levels.Missing ? Variable.MissingLabel : levels!.Label(slot))
            : banded.LevelOfSlot[slot] is >= 0 and var level ? banded.Labels[level]
            : null;

        public ReadOnlySpan<int> Load(Batch rows)
        {
            if (quantity is null)
            {
                return rows.Ints(column).AsSpan(0, rows.Count);
            }

            quantity.Load(rows);
            var all = slots.Resize(rows.Count);
            for (var row = 0; row < all.Length; row++)
            {
                all[row] = double.IsNaN(quantity[row]) ? breaks.Length + 1 : Lexis.Axis.SlotOf(breaks, quantity[row]);
            }

            return all;
        }

        public int Number(int earlier, int slot)
        {
            // Spread, because a long hashes to the exclusive or of its halves.
            ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, (earlier * 1_000_003L) + slot, out var exists);
            if (!exists)
            {
                number = Pairs.Count;
                Pairs.Add((earlier, slot));
            }

            return number;
        }
    }
}
