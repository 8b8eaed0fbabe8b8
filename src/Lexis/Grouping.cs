namespace AtRisk.Lexis;

/// <summary>A counting sort: count every item's group, close, then ask for each item's place. Items of a group keep their order.</summary>
internal sealed class Grouping(int groups)
{
    /// <summary>Once every item is placed, where each group starts, and then the number of items.</summary>
    public int[] Starts { get; } = new int[groups + 1];

    public void Count(int group) => Starts[group + 1]++;

    /// <summary>Returns the number of items.</summary>
    public int Close()
    {
        var total = 0;
        for (var group = 1; group < Starts.Length; group++)
        {
            (Starts[group], total) = (total, checked(total + Starts[group]));
        }

        return total;
    }

    public int Place(int group) => Starts[group + 1]++;
}
