namespace AtRisk.Cohort;

/// <summary>The ways to bring each person's rows together, from the quickest. Each but the last can find that it will not do.</summary>
internal enum JoinWay
{
    /// <summary><see cref="OrderedJoin"/>.</summary>
    InOrder,

    /// <summary><see cref="LoneScan"/>.</summary>
    Lone,

    /// <summary><see cref="PartitionedJoin"/>.</summary>
    Partitioned,

    /// <summary>The same, when a linked file has long ids that the cohort lacks.</summary>
    WithAllText,
}
