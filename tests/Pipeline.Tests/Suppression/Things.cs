using System.Numerics;

namespace AtRisk.Pipeline.Tests.Suppression;

/// <summary>A person or, if it has a kind, an event of theirs.</summary>
internal sealed record Thing(Person Person, string Kind = "", double Time = 0)
{
    public bool IsPerson => Kind.Length == 0;

    public bool IsInTable => !Person.IsBad && Person.End > 0 && Time <= Person.End;
}

/// <summary>
/// All that there is to count in a world, and all that a reader must allow that there might be: an event of any kind in any year
/// of anyone's follow-up, and a person of any sort. A count is a set of these, as the bits of a number. Its size is how many are real.
/// </summary>
internal sealed class Things
{
    private readonly SmallWorld world;
    private readonly List<Thing> all;
    private readonly BigInteger real;
    private readonly Dictionary<string, BigInteger> known = [];

    public Things(SmallWorld world)
    {
        this.world = world;
        all = [.. world.Persons.SelectMany(OfPerson)];
        real = (BigInteger.One << all.Count) - 1;
        var kinds = world.Outcomes.Values.SelectMany(kinds => kinds).Distinct().ToList();
        var sorts = world.Persons.SelectMany(person => new[] { person with { HasBmi = true }, person with { HasBmi = false } }).ToList();
        var events =
            from person in sorts
            where !person.IsBad
            from year in Enumerable.Range(0, SmallWorld.Years).Where(year => year < person.Exit)
            from kind in kinds
            select new Thing(person, kind, year + (SmallWorld.Causes.Contains(kind) ? 0.5 : 0.25));
        all.AddRange(events.DistinctBy(Traits));
        all.AddRange(
            from sort in sorts.DistinctBy(person => (person.Sex, person.Site, person.HasBmi))
            from age in SmallWorld.EntryAges.Append(67)
            from year in Enumerable.Range(0, SmallWorld.Years)
            from other in (int[])[0, 1]
            select new Thing(
                new(sort.Sex, sort.Site, age, other == 0 ? -3 : SmallWorld.Never, year + 0.5, sort.HasBmi)
                {
                    FirstAttack = other == 0 ? 99 : (year / 2) + 0.25,
                }
            )
        );
        all.Add(new(world.Persons[0] with { IsBad = true }));
    }

    public int Size(BigInteger set) => (int)BigInteger.PopCount(set & real);

    /// <summary>The things of which a rule holds. Its name must tell it from every other rule.</summary>
    public BigInteger Where(string name, Func<Thing, bool> rule)
    {
        if (!known.TryGetValue(name, out var set))
        {
            var bytes = new byte[(all.Count / 8) + 1];
            for (var k = 0; k < all.Count; k++)
            {
                bytes[k / 8] |= (byte)(rule(all[k]) ? 1 << (k % 8) : 0);
            }

            known[name] = set = new(bytes, isUnsigned: true);
        }

        return set;
    }

    public BigInteger InTable => Where("in table", thing => thing.IsInTable);

    public BigInteger Records => Where("records", thing => thing.IsPerson);

    public BigInteger Sound => Where("sound", thing => !thing.Person.IsBad);

    public BigInteger WithBmi => Where("bmi", thing => thing.Person.HasBmi);

    public BigInteger Persons => Records & InTable;

    /// <summary>Those outside the table too.</summary>
    public BigInteger Events(string outcome)
    {
        var kinds = world.Outcomes[outcome];
        return Where(outcome, thing => kinds.Contains(thing.Kind)) & Sound;
    }

    /// <summary>The events that happen at a level, and the persons who have time at it.</summary>
    public BigInteger At(string variable, string label, int lag)
    {
        bool Is(Thing thing, double time) => world.Level(thing.Person, variable, time, lag) == label;
        var years = Enumerable.Range(0, variable is "sex" or "site" ? 1 : SmallWorld.Years).ToList();
        return Where($"{variable}={label}@{(variable == "dose" ? lag : 0)}", thing =>
            thing.IsPerson ? years.Exists(year => year < thing.Person.End && Is(thing, year + 0.1)) : Is(thing, thing.Time)
        );
    }

    public BigInteger UpTo(double time) => Where($"up to {time}", thing => thing.Time <= time);

    public BigInteger AtRisk(string outcome, double time)
    {
        var endsAtAttack = world.Outcomes[outcome].Contains("first");
        return Persons
            & Where($"at risk {endsAtAttack} {time}", thing => time <= thing.Person.End && !(endsAtAttack && thing.Person.FirstAttack < time));
    }

    private static IEnumerable<Thing> OfPerson(Person person) =>
        new Thing[] { new(person, person.Cause, person.Exit), new(person, "first", person.FirstAttack), new(person, "later", person.SecondAttack) }
            .Where(thing => !thing.IsPerson && double.IsFinite(thing.Time))
            .Prepend(new(person));

    private string Traits(Thing thing) =>
        $"{thing.Kind} {thing.Time} {thing.Person.HasBmi} "
        + string.Concat(
            world.Variables.SelectMany(variable => world.Lags.DefaultIfEmpty().Select(lag => world.Level(thing.Person, variable, thing.Time, lag)))
        );
}
