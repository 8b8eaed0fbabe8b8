namespace PlainReference;

/// <summary>Seeded choices.</summary>
internal sealed class Dice(int seed)
{
    // Neighbouring seeds would otherwise start with related draws.
    private readonly Random random = new((int)((uint)seed * 2_654_435_761u % int.MaxValue) ^ (seed * seed));

    public bool Chance(double probability) => random.NextDouble() < probability;

    /// <summary>Both ends are included.</summary>
    public int Between(int least, int most) => random.Next(least, most + 1);

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    /// <summary>At least so many of the choices, in their order.</summary>
    public T[] Some<T>(int least, params IReadOnlyList<T> choices) =>
        [.. Shuffled(Enumerable.Range(0, choices.Count)).Take(Between(least, choices.Count)).Order().Select(place => choices[place])];

    public List<T> Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => random.Next())];

    /// <summary>Sets a key to one of the values, or leaves it out. Tells whether it was set.</summary>
    public bool Maybe(double probability, Keys keys, string key, params IReadOnlyList<object> values)
    {
        if (Chance(probability))
        {
            keys[key] = Pick(values);
        }

        return keys.ContainsKey(key);
    }
}
