using System.Runtime.CompilerServices;

namespace AtRisk.Lexis;

/// <summary>From <paramref name="At"/> until the next step the level is <paramref name="Level"/>; <paramref name="Dose"/> is received at that instant.</summary>
internal readonly record struct Step(int At, double Level, double Dose);

/// <summary>Resolves one person's spells, overlaps and all, into steps of level. The last step has level 0.</summary>
internal sealed class Intensity(ExposureRule rule, Clock clock)
{
    private readonly Buffer<Step> steps = new();
    private readonly Buffer<Spell> open = new();

    /// <param name="spells">Sorted. With <see cref="Overlap.Error"/> they are known not to overlap.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Step> Of(ReadOnlySpan<Spell> spells)
    {
        var made = steps.Resize(2 * spells.Length);
        var (count, reached) = (0, int.MinValue);
        foreach (var (start, end, value, _) in spells)
        {
            // The usual history: each spell has some length, and starts no earlier than the one before ends.
            if (start == end || start < reached)
            {
                return Sweep(spells);
            }

            // A spell at level 0 makes no steps, so that means round as they do without it.
            if (value != 0)
            {
                count -= start == reached ? 1 : 0;
                made[count++] = new(start, rule.Amounts ? value / clock.Years(end - start) : value, 0);
                made[count++] = new(reached = end, 0, 0);
            }
        }

        return made[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<Step> Sweep(ReadOnlySpan<Spell> spells)
    {
        steps.Count = open.Count = 0;
        var next = 0;
        var firstEnd = int.MaxValue;
        while (next < spells.Length || open.Count > 0)
        {
            var now = next < spells.Length ? Math.Min(spells[next].Start, firstEnd) : firstEnd;
            var dose = 0.0;
            for (; next < spells.Length && spells[next].Start == now; next++)
            {
                var spell = spells[next];
                if (spell.End > now)
                {
                    open.Add(rule.Amounts ? spell with { Value = spell.Value / clock.Years(spell.End - now) } : spell);
                }
                else if (rule.Amounts)
                {
                    dose += spell.Value;
                }
            }

            // Summed afresh at each step: adding and subtracting would leave a trace of level after the last spell.
            var level = 0.0;
            var kept = 0;
            firstEnd = int.MaxValue;
            foreach (var spell in open.Span)
            {
                if (spell.End > now)
                {
                    level = rule.Overlap == Overlap.Max ? Math.Max(level, spell.Value) : level + spell.Value;
                    firstEnd = Math.Min(firstEnd, spell.End);
                    open.Items[kept++] = spell;
                }
            }

            open.Count = kept;
            if (level != 0 || dose != 0 || (steps.Count > 0 && steps.Last.Level != 0))
            {
                steps.Add(new(now, level, dose));
            }
        }

        return steps.Span;
    }
}
