using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Judges whether a rates file's figures can be what the study says that they are.</summary>
internal sealed class RateChecks(ReferencePlan plan, RateFile file, List<string> warnings)
{
    private const double LeastTopRate = 1e-5;

    public void CheckProbabilities(IEnumerable<RatedOutcome> outcomes)
    {
        foreach (var column in outcomes.SelectMany(outcome => outcome.Figure.Choices).Select(choice => choice.Column).Distinct())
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
                    "Name a column of one-year probabilities, such as a life table's px or qx and not its lx. If they are per 1000, set reference.per."
                );
            }

            if (plan.Population is null && given.Count > 0 && (plan.GivenAs == GivenAs.Survival ? given[given.Count / 2] < 0.2 : looksLikeSurvival))
            {
                var (what, key) = looksLikeSurvival ? ("surviving", "survival") : ("dying", "risk");
                warnings.Add(
                    $"{file.Name}, column {Wording.Quote(column)}: the figures look like probabilities of {what}. If so, set reference.given_as = \"{key}\"."
                );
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
}
