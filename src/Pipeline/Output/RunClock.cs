using System.Diagnostics;
using System.Globalization;

namespace AtRisk.Pipeline;

/// <summary>Announces the stages of a run, and times them.</summary>
internal sealed class RunClock(Action<RunEvent>? log)
{
    private readonly Stopwatch watch = Stopwatch.StartNew();
    private readonly List<(string Stage, double From)> stages = [];

    public string Started { get; } = DateTime.UtcNow.ToString("s", CultureInfo.InvariantCulture) + "Z";

    /// <summary>The length of each stage so far, and the total.</summary>
    public IEnumerable<(string Stage, double Seconds)> Seconds
    {
        get
        {
            var now = watch.Elapsed.TotalSeconds;
            for (var k = 0; k < stages.Count; k++)
            {
                yield return (stages[k].Stage, (k + 1 < stages.Count ? stages[k + 1].From : now) - stages[k].From);
            }

            yield return ("total", now);
        }
    }

    public void Begin(string stage, string message)
    {
        stages.Add((stage, watch.Elapsed.TotalSeconds));
        log?.Invoke(new(stage, message));
    }
}
