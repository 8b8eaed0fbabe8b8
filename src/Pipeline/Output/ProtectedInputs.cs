using AtRisk.Ingest;
using AtRisk.StudyFile;

namespace AtRisk.Pipeline;

/// <summary>Keeps every command from replacing a file that it reads, by whatever path or link the two are named.</summary>
internal static class ProtectedInputs
{
    /// <summary>The study file, and every file that it names and that is there.</summary>
    public static IEnumerable<string> Of(StudyPlan study) =>
        study.AllSources.Where(source => source.Memory is null).SelectMany(FileList.Present).Concat(study.File is { } file ? [file] : []);

    /// <summary>Refuses if one of the outputs is one of the inputs.</summary>
    public static void Check(IEnumerable<string> inputs, IEnumerable<string> outputs, string remedy)
    {
        var doomed = outputs.Where(Path.Exists).DistinctBy(FileIdentity.Of).ToDictionary(FileIdentity.Of);
        foreach (var input in doomed.Count > 0 ? inputs : [])
        {
            if (doomed.TryGetValue(FileIdentity.Of(input), out var output) && !FileIdentity.IsStream(output))
            {
                var name = input == StoredFile.StandardInput ? "Standard input" : input;
                throw new BadStudyException($"{name} is an input, and writing {(input == output ? "it" : output)} would replace it.\n{remedy}");
            }
        }
    }

    /// <summary>The path, once it is known to be none of the study's files.</summary>
    public static string Sparing(StudyPlan study, string path)
    {
        Check(Of(study), [path], "Choose another name for the output.");
        return path;
    }
}
