using AtRisk.Aggregate;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Holds grouped data from the Human Mortality Database or CDC WONDER to what their own title and notes say.</summary>
internal static class GroupedDownload
{
    /// <summary>Returns the warnings. In long form, <paramref name="table"/> has a row for each cell.</summary>
    public static List<string> Check(GroupedPlan plan, GroupedFile file, StratumTable table, ReferencePlan? reference)
    {
        var download = file.Download;
        List<string> warnings = [.. download.DoubtsAboutDays()];
        foreach (var (k, stratum) in plan.Strata.Index().Where(stratum => download.IsYear(stratum.Item.Column)))
        {
            var years = file.Spelt(k);
            foreach (var year in years.Where(year => year.Value.Length == 0))
            {
                throw new BadDataException(
                    $"{download.Name}: {Wording.Quote(year.Key)} is the population before a change of territory, and not that year's own.\n"
                        + "Use the Exposures file, or list the other years in table.keep."
                );
            }

            warnings.AddRange(
                years
                    .Values.Where(year => table.HasPersonTime && BandLabels.IsPartYear(year))
                    .Select(year =>
                        $"{download.Name}: {Wording.Quote(year)} has the deaths of part of a year and the population of all of it. "
                        + "Its rates are too low. List the whole years in table.keep."
                    )
            );
            var partners = plan
                .Cases.Select(list => list.Match.GetValueOrDefault(stratum.Name))
                .Append(reference?.Matches.FirstOrDefault(match => match.Variable == stratum.Name)?.Column);
            var isKnown = Download.NamesBirth(stratum.Name) || partners.OfType<string>().DefaultIfEmpty("").All(Download.NamesBirth);
            if (download.IsByBirthYear && !isKnown)
            {
                warnings.Add($"{download.Name} is a cohort file: {stratum.Name} holds years of birth. For calendar years, use the period file.");
            }
        }

        if (download.IsPopulationSize && table.HasPersonTime)
        {
            warnings.Add($"{download.Name} counts those alive on 1 January, not person-years. Give the Exposures file as table.file.");
        }

        if (download.IsWonder && download.Hides("suppressed", GroupedChecks.LacksCells(file.Table)))
        {
            warnings.Add(
                $"{download.Name} may hide rows whose deaths are suppressed, so totals lack those deaths and their population. "
                    + "Export it with suppressed values shown, in groups wide enough to have none."
            );
        }

        // In long form a cell keeps its population while any one cause has a row.
        var lacksCells = download.IsWonder && GroupedChecks.LacksCells(table);
        if (table.HasPersonTime && (plan.LongForm is null || lacksCells) && download.Hides("zero", lacksCells))
        {
            warnings.Add(
                $"{download.Name} may hide rows without deaths, so totals lack their population and rates are too high. "
                    + "Export it with zero values shown."
            );
        }

        return warnings;
    }
}
