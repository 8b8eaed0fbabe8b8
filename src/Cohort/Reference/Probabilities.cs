using AtRisk.StudyFile;

namespace AtRisk.Cohort;

/// <summary>Turns a life table's probabilities into the constant rates that give them.</summary>
internal sealed class Probabilities
{
    private readonly bool areRisks;

    // By row, the years that a probability is for; null when that is one.
    private readonly double[]? years;

    public Probabilities(ReferencePlan plan, RateFile file)
    {
        areRisks = plan.GivenAs == GivenAs.Risk;
        var ages = file.ReadAges();
        var widths = ages is null ? null : file.Widths(ages);
        var areWide = widths is not null && file.Rows.Exists(row => double.IsFinite(widths[row]) && widths[row] != 1);
        if (plan.GivenOver == GivenOver.Band || (plan.GivenOver is null && areWide && file.Download.IsLifeTable))
        {
            years = widths
                ?? throw new BadStudyException("reference.given_over is \"band\", and the rates have no bands of age.\nAdd age to reference.match.");
            file.UseBands(ages!);
        }
        else if (plan.GivenOver is null && areWide)
        {
            Doubt =
                $"{file.Name}: its bands of age are not single years, and the figures are taken as one-year probabilities. "
                + "If each is for its whole band, as in an abridged life table, set reference.given_over = \"band\"; if not, \"year\".";
        }

        var divisor = years is null ? "" : " over the width of its band of age";
        Reading = $"{file.Name}: each rate is -ln({(areRisks ? "1 - risk" : "survival")}){divisor}";
    }

    public string Reading { get; }

    /// <summary>A warning, if the time that they are for is a guess.</summary>
    public string? Doubt { get; }

    /// <summary>Why a probability that the file gives has no rate.</summary>
    public Fault Explain(double probability, int row, string figure) =>
        probability == (areRisks ? 1 : 0)
            ? new($"{figure}, and a certain event has no rate", "Use the table's rates (mx) if it has them, or keep follow-up out of that cell.")
            : new(
                $"{figure}, but its band of age has no {(years?[row] == double.PositiveInfinity ? "end, and so no " : "")}width to divide by",
                "Write the ages as bands with both ends, such as 50-54, or keep follow-up out of that cell."
            );

    /// <summary>NaN where death is certain or the band has no end, as in a life table's last row.</summary>
    public double Rate(double probability, int row)
    {
        var hazard = Math.Abs(Math.Log(areRisks ? 1 - probability : probability));
        var length = years?[row] ?? 1;
        return double.IsFinite(hazard) && double.IsFinite(length) ? hazard / length : double.NaN;
    }
}
