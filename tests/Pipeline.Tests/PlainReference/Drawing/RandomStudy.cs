namespace PlainReference;

/// <summary>Synthetic studies that mix the keys. A new section of the study file is one more step here.</summary>
internal static class RandomStudy
{
    public static WrittenStudy Draw(int seed)
    {
        var draft = new Draft(seed);
        RandomCohort.AddTimeRules(draft);
        RandomCohort.AddPersons(draft);
        RandomAxes.AddStrata(draft);
        RandomAxes.AddScales(draft);
        RandomOutcomes.Add(draft);
        RandomHistories.Add(draft);
        RandomRates.Add(draft);
        RandomCohort.AddFiles(draft);
        return new(draft.Keys, draft.Files);
    }
}
