using AtRisk.Lexis;

namespace AtRisk.Aggregate;

/// <summary>One used record in memory, in ticks.</summary>
/// <param name="Id">The person, who may have several episodes.</param>
/// <param name="Entry">The start of follow-up within the study window.</param>
/// <param name="Exit">Its end within the window.</param>
/// <param name="Strata">The level on each of <see cref="PersonLayout.Strata"/>.</param>
/// <param name="Origins">The origin of each scale: 0 for the calendar, <see cref="Clock.NotYet"/> if it has not happened.</param>
/// <param name="Histories">The spells of each exposure, then each category, for a <see cref="Trajectory"/>.</param>
/// <param name="Events">Those within the window.</param>
internal sealed record FollowUp(string Id, int Entry, int Exit, int[] Strata, int[] Origins, Spell[][] Histories, PersonEvent[] Events)
{
    /// <summary>The records with time or events inside the window, in order of id and entry whatever the order of the files.</summary>
    /// <param name="persons">The cohort.</param>
    /// <param name="atRiskOf">An outcome whose gaps are cut out, which may leave several records of one.</param>
    public static List<FollowUp> ReadAll(PersonSource persons, int atRiskOf = -1)
    {
        var time = persons.Layout.Grid.Time;
        var records = new List<FollowUp>();
        persons.Scan(Take, inOrder: false);
        records.Sort(Compare);
        return records;

        void Take(PersonBlock block)
        {
            List<FollowUp> found = [.. Of(block, time, atRiskOf, persons.Layout.HappenOnce.Contains(atRiskOf))];
            lock (records)
            {
                records.AddRange(found);
            }
        }
    }

    private static IEnumerable<FollowUp> Of(PersonBlock block, Timekeeping time, int atRiskOf, bool happensOnce)
    {
        var lines = block.Lines;
        var events = lines.Events.Span.ToArray().ToLookup(happened => happened.Line);
        var afterwards =
            from only in events.SelectMany(own => own)
            where happensOnce && only.Outcome == atRiskOf && only.At < lines.Exit.Items[only.Line]
            select new Gap(only.Line, atRiskOf, only.At, lines.Exit.Items[only.Line]);
        var gaps = lines.Gaps.Span.ToArray().Where(gap => gap.Outcome == atRiskOf).Concat(afterwards).ToLookup(gap => gap.Line);
        foreach (var (line, from, to) in Enumerable.Range(0, lines.Count).SelectMany(line => Stretches(lines, line, gaps[line])))
        {
            var entry = Math.Max(from, time.WindowStart);
            var exit = Math.Min(to, time.WindowEnd);
            var hasNoLength = lines.Entry.Items[line] == lines.Exit.Items[line];
            var inside = entry < exit || (entry == exit && hasNoLength && exit < time.WindowEnd);
            if (!inside || block.LevelsOf(line) is not { } levels)
            {
                continue;
            }

            var origins = Array.ConvertAll(lines.Origins, origin => origin.Items[line]);
            var histories = Array.ConvertAll(lines.Histories, history => history.Of(line).ToArray());
            var own = events[line]
                .Where(happened => happened.At <= exit && (happened.At > entry || entry == exit))
                .Select(happened => new PersonEvent(happened.Outcome, happened.At));
            yield return new(block.IdOf(line), entry, exit, levels, origins, histories, [.. own]);
        }
    }

    private static IEnumerable<(int Line, int From, int To)> Stretches(LifeLines lines, int line, IEnumerable<Gap> gaps)
    {
        var from = lines.Entry.Items[line];
        foreach (var gap in gaps)
        {
            yield return (line, from, gap.From);
            from = gap.To;
        }

        yield return (line, from, lines.Exit.Items[line]);
    }

    // Shorter ids first, so that 9 comes before 10.
    private static int Compare(FollowUp a, FollowUp b)
    {
        var byId = a.Id.Length != b.Id.Length ? a.Id.Length - b.Id.Length : string.CompareOrdinal(a.Id, b.Id);
        return byId != 0 ? byId : (a.Entry, a.Exit).CompareTo((b.Entry, b.Exit));
    }
}

/// <summary>An event at an instant, of an outcome by its place in <see cref="PersonLayout.Outcomes"/>.</summary>
internal readonly record struct PersonEvent(int Outcome, int At);
