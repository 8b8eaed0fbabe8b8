using AtRisk.Ingest;
using AtRisk.Lexis;
using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Judges whether a rates file's figures can be what the study says that they are.</summary>
internal sealed class RateChecks(ReferencePlan plan, RateFile file, List<string> warnings)
{
    private const double LeastTopRate = 1e-5;

    /// <summary>Holds the study to what the files say of themselves.</summary>
    public void CheckDownloads(IEnumerable<RatedOutcome> outcomes, RateFile populations)
    {
        foreach (var download in new[] { file.Download, populations.Download }.Distinct())
        {
            CheckYears(download);
            warnings.AddRange([.. download.DoubtsAboutAges(), .. download.DoubtsAboutDays()]);
        }

        if (plan.Population is not null && populations.Download.IsPopulationSize)
        {
            warnings.Add($"{populations.Name} counts those alive on 1 January, not person-years. Give the Exposures file as reference.population.");
        }

        if (plan.Population?.Choices.Any(choice => choice.Column == "lx") == true)
        {
            warnings.Add($"{populations.Name}: a life table's lx counts survivors. Give its person-years, Lx, as reference.population.");
        }

        if (plan.Population is null && file.Download.HoldsCounts)
        {
            warnings.Add($"{file.Name} holds counts, not rates. Give reference.deaths, with the Exposures file as reference.population.");
        }

        var exported = file.Download.IsWonder ? Columns(outcomes) : [];
        foreach (var column in exported.Where(column => column.EndsWith(" Rate", StringComparison.OrdinalIgnoreCase)))
        {
            CheckExportedRate(column);
        }
    }

    public void CheckProbabilities(IEnumerable<RatedOutcome> outcomes)
    {
        foreach (var column in Columns(outcomes))
        {
            var figures = file.Figures(column);
            List<double> given = [.. file.Rows.Select(row => figures[row] / plan.Per).Where(double.IsFinite).Order()];
            var looksLikeSurvival = given.Count > 0 && given[given.Count / 2] > 0.8 && given[^1] <= 1;
            foreach (var row in plan.GivenAs == GivenAs.Rate ? [] : file.Rows.Where(row => figures[row] > plan.Per))
            {
                throw file.Error(
                    row,
                    column,
                    $"{Wording.Number(figures[row])} is not a probability",
                    "Name a column of probabilities, such as a life table's px or qx and not its lx. If they are per 1000, set reference.per."
                );
            }

            if (plan.Population is null && given.Count > 0 && (plan.GivenAs == GivenAs.Survival ? given[given.Count / 2] < 0.2 : looksLikeSurvival))
            {
                var (what, key) = looksLikeSurvival ? ("surviving", "survival") : ("dying", "risk");
                warnings.Add(
                    $"{file.Name}, column {Wording.Quote(column)}: the figures look like probabilities of {what}. If so, set reference.given_as = \"{key}\"."
                );
            }
            else if (plan.Population is null && ByLifeTableName(column) is { } named && named != plan.GivenAs)
            {
                var key = named.ToString().ToLowerInvariant();
                warnings.Add($"{file.Name}: in a life table, {Wording.Quote(column)} is a {key}. If so, set reference.given_as = \"{key}\".");
            }
        }
    }

    // Only the very old die at more than once a person-year, and even a rare cause passes one in a million at some age.
    public void WarnOfUnit(Dictionary<long, double[]> cells)
    {
        var highest = cells.Values.Select(rates => rates.Max()).Where(rate => rate > 0).ToArray();
        Array.Sort(highest);
        if (highest.Length == 0)
        {
            return;
        }

        var typical = highest[highest.Length * 3 / 4];
        if (typical > 1 || (plan.Per > 1 && highest[^1] < LeastTopRate))
        {
            var rate = (typical > 1 ? typical : highest[^1]).ToString("G3", System.Globalization.CultureInfo.InvariantCulture);
            var unit = plan.Population is null ? $"reference.per, which is {Wording.Number(plan.Per)}" : "that the population is not in thousands";
            warnings.Add(
                $"{file.Name}: the rates look far too {(typical > 1 ? "high, with many" : "low, with none")} above {rate} per person-year. Check {unit}."
            );
        }
    }

    private static IEnumerable<string> Columns(IEnumerable<RatedOutcome> outcomes) =>
        outcomes.SelectMany(outcome => outcome.Figure.Choices).Select(choice => choice.Column).Distinct();

    private static GivenAs? ByLifeTableName(string column) =>
        string.Concat(column.Where(char.IsLetter)).ToUpperInvariant() switch
        {
            "QX" or "NQX" => GivenAs.Risk,
            "PX" or "NPX" => GivenAs.Survival,
            "MX" or "NMX" => GivenAs.Rate,
            _ => null,
        };

    private void CheckYears(Download download)
    {
        foreach (var match in plan.Matches.Where(match => download.IsYear(match.Column)))
        {
            var byBirth =
                $"{download.Name} is a cohort file, whose years are years of birth, and reference.match gives them to {match.Variable}";
            const string Remedy = "Use the period file, such as Mx_1x1.txt, or match that column to a stratum of years of birth.";
            if (download.IsByBirthYear && match.Scale == LabelScale.Periods)
            {
                throw new BadDataException($"{byBirth}, which is calendar time.\n{Remedy}");
            }

            if (download.IsByBirthYear != Download.NamesBirth(match.Variable) && match.Scale != LabelScale.Periods)
            {
                warnings.Add(
                    download.IsByBirthYear
                        ? $"{byBirth}. {Remedy}"
                        : $"{download.Name} has years of death, which reference.match gives to {match.Variable}. Years of birth need a cohort file."
                );
            }
        }
    }

    private void CheckExportedRate(string column)
    {
        if (file.Download.RatesPer is { } per && per != plan.Per && plan.Population is null)
        {
            throw new BadDataException(
                $"{file.Name}: its notes say that the rates are per {Wording.Fixed(per)}, and reference.per is {Wording.Number(plan.Per)}.\n"
                    + $"Set reference.per = {Wording.Number(per)}, or give reference.deaths and reference.population."
            );
        }

        if (Header.Same(column, "Age Adjusted Rate"))
        {
            warnings.Add(
                $"{file.Name}: an age-adjusted rate is that of a standard population, whatever the cohort's ages. "
                    + "Export the deaths by age, and add age to reference.match."
            );
        }
    }
}
