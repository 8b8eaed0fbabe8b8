namespace AtRisk.Analyze;

/// <summary>How near the fitted counts come to the observed: residuals, deviance and log-likelihoods.</summary>
internal sealed class GoodnessOfFit
{
    private readonly int cellCount;

    public GoodnessOfFit(ModelCells cells, double[] fitted, int parameters)
    {
        var binomial = cells.Spec.Form == ModelForm.Logistic;
        cellCount = cells.Count;
        Df = cells.Count - parameters;
        PearsonResiduals = new double[cellCount];
        DevianceResiduals = new double[cellCount];
        var crude = cells.Events / cells.Size;
        double constant = 0,
            logSizes = 0;
        for (var i = 0; i < cellCount; i++)
        {
            var d = cells.Counts[i];
            var m = fitted[i];
            var n = cells.Sizes[i];
            var half = SaddlePoint.HalfDeviance(d, m) + (binomial ? SaddlePoint.HalfDeviance(n - d, n - m) : 0);
            DevianceResiduals[i] = Math.Sign(d - m) * Math.Sqrt(2 * Math.Max(0, half));
            PearsonResiduals[i] = d == m ? 0 : (d - m) / Math.Sqrt(binomial ? m * (n - m) / n : m);
            Deviance += 2 * Math.Max(0, half);
            Pearson += PearsonResiduals[i] * PearsonResiduals[i];
            Kernel += binomial ? TimesLog(d, m / n) + TimesLog(n - d, (n - m) / n) : TimesLog(d, m) - m;
            logSizes += TimesLog(d, n);
            constant += binomial ? LogFactorial(n) - LogFactorial(d) - LogFactorial(n - d) : -LogFactorial(d);
        }

        NullKernel = TimesLog(cells.Events, crude) + (binomial ? TimesLog(cells.Size - cells.Events, 1 - crude) : logSizes - cells.Events);
        LogLikelihood = Kernel + constant;
        NullLogLikelihood = NullKernel + constant;
        Ungrouped = binomial ? Kernel : Kernel - logSizes;
        Aic = (2 * parameters) - (2 * LogLikelihood);
    }

    public int Df { get; }

    public double Deviance { get; }

    public double Pearson { get; }

    public double[] PearsonResiduals { get; }

    public double[] DevianceResiduals { get; }

    /// <summary>The log-likelihood without the terms that hold no coefficient: sum (d ln m - m).</summary>
    public double Kernel { get; }

    public double LogLikelihood { get; }

    /// <summary>With one rate for all cells.</summary>
    public double NullKernel { get; }

    public double NullLogLikelihood { get; }

    /// <summary>The log-likelihood of the individual histories, sum (d ln(m/n) - m). Splitting a cell into two with the same rate leaves it unchanged.</summary>
    public double Ungrouped { get; }

    public double Aic { get; }

    public double R2 => CoxSnell(Kernel, NullKernel, cellCount);

    /// <summary>Over its greatest possible value (Nagelkerke 1991).</summary>
    public double RescaledR2 => R2 / CoxSnell(0, NullLogLikelihood, cellCount);

    public static double CoxSnell(double logLikelihood, double nullLogLikelihood, int cells) =>
        1 - Math.Exp(-2 * (logLikelihood - nullLogLikelihood) / cells);

    private static double TimesLog(double count, double value) => count == 0 ? 0 : count * Math.Log(value);

    private static double LogFactorial(double count) =>
        count < 2 ? 0
        : count < int.MaxValue ? MathNet.Numerics.SpecialFunctions.FactorialLn((int)count)
        : MathNet.Numerics.SpecialFunctions.GammaLn(count + 1);
}
