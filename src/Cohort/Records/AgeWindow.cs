using AtRisk.Lexis;

namespace AtRisk.Cohort;

/// <summary>Cuts spells down to the part that was received at some ages.</summary>
internal sealed class AgeWindow(Band ages, bool amounts, Timekeeping time)
{
    /// <summary>Cuts the spells from <paramref name="first"/> on, which stay sorted. An amount keeps the share that falls inside.</summary>
    public void Cut(Buffer<Spell> spells, int first, int birth)
    {
        var opens = time.After(birth, ages.From);
        var closes = double.IsFinite(ages.To) ? time.After(birth, ages.To) : int.MaxValue;
        var kept = first;
        foreach (var spell in spells.Span[first..])
        {
            var from = Math.Max(spell.Start, opens);
            var to = Math.Min(spell.End, closes);
            if (from < to || (spell.Start == spell.End && spell.Start >= opens && spell.Start < closes))
            {
                var share = amounts && to - from < spell.End - spell.Start ? (double)(to - from) / (spell.End - spell.Start) : 1;
                spells.Items[kept++] = new(from, to, spell.Value * share, spell.Row);
            }
        }

        spells.Count = kept;
        spells.Span[first..].Sort();
    }
}
