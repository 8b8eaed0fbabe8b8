using AtRisk.Aggregate;
using AtRisk.Cohort;
using AtRisk.Ingest;

namespace AtRisk.Pipeline;

/// <summary>Finds a table that is already in the output folder.</summary>
internal static class Reuse
{
    /// <summary>The folder's table, if it is whole and was made by this program from the same settings and the very same bytes.</summary>
    public static MadeTable? Find(OutputFolder folder, TableInputs sources, WorkOptions work)
    {
        if (sources.Key is null || folder.Earlier is not { } earlier || earlier.TableKey != sources.Key)
        {
            return null;
        }

        var parallel = new ParallelOptions { MaxDegreeOfParallelism = work.Threads, CancellationToken = work.Cancellation };
        var unchanged = Parallel
            .ForEach(earlier.Inputs, parallel, (input, loop) =>
            {
                if (!IsUnchanged(input))
                {
                    loop.Stop();
                }
            })
            .IsCompleted;
        return unchanged ? Intact(folder, work.Cancellation) : null;
    }

    /// <summary>The folder's table with the record of its making, if its files are as the earlier run wrote them.</summary>
    public static MadeTable? Intact(OutputFolder folder, CancellationToken cancellation)
    {
        var kept = folder.Earlier?.Outputs.Where(file => RunFiles.OutlivesAnalyses(file.Path)).ToList() ?? [];
        return kept.Exists(file => file.Path == RunFiles.Table) && kept.TrueForAll(folder.IsIntact)
            ? new(StoredTableReader.Read(folder.PathOf(RunFiles.Table), cancellation), folder.Earlier!.Inputs)
            {
                Key = folder.Earlier.TableKey,
                Kept = kept,
                Reused = true,
            }
            : null;
    }

    private static bool IsUnchanged(InputFile input)
    {
        try
        {
            var written = File.GetLastWriteTimeUtc(input.Path);
            return InputFile.Of(input.Path) == input && File.GetLastWriteTimeUtc(input.Path) == written;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Reading it for the table will say what is wrong.
            return false;
        }
    }
}
