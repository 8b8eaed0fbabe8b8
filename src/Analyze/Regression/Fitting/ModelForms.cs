using System.Runtime.CompilerServices;

namespace AtRisk.Analyze;

/// <summary>A function of a cell's linear predictors, with its slope in each.</summary>
internal readonly record struct Sloped(double Value, ByPart Slopes);

/// <summary>All that differs between the forms of model. The rest of the fitting is the same for each.</summary>
internal static class ModelForms
{
    public static bool HasExcess(this ModelForm form) => form is ModelForm.ExcessRelative or ModelForm.ExcessAbsolute;

    /// <summary>Cells are compared by the difference of their rates, and not the ratio.</summary>
    public static bool IsAbsolute(this ModelForm form) => form is ModelForm.Additive or ModelForm.ExcessAbsolute;

    /// <summary>A background that multiplies the whole rate can be left free in each stratum.</summary>
    public static bool TakesStrata(this ModelForm form) => form is ModelForm.LogLinear or ModelForm.ExcessRelative;

    /// <summary>The likelihood is concave, no rate can reach 0, and the observed information is the expected.</summary>
    public static bool IsCanonical(this ModelForm form) => form is ModelForm.LogLinear or ModelForm.Logistic;

    /// <summary>Whether a part's coefficients are logarithms of ratios.</summary>
    public static bool IsLogScale(this ModelForm form, ModelPart part) => form != ModelForm.Additive && part != ModelPart.Excess;

    /// <summary>A cell on the scale of the form's comparisons: the rate, its logarithm, or the log odds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Sloped Effect(this ModelForm form, in ByPart predictors)
    {
        if (!form.HasExcess())
        {
            return new(predictors.Background, new(1, 0, 0));
        }

        var modifier = predictors.Modifier == 0 ? 1 : Math.Exp(predictors.Modifier);
        var excess = predictors.Excess * modifier;
        if (form == ModelForm.ExcessRelative)
        {
            return new(predictors.Background + Math.Log(1 + excess), new(1, modifier / (1 + excess), excess / (1 + excess)));
        }

        var background = Math.Exp(predictors.Background);
        return new(background + excess, new(background, modifier, excess));
    }

    /// <summary>A cell's rate (or odds), with the slopes of its logarithm. NaN when the rate would not be above 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Sloped Rate(this ModelForm form, in ByPart predictors)
    {
        if (form == ModelForm.ExcessHazard)
        {
            // The reference rate stands in the place of the excess.
            var own = Math.Exp(predictors.Background);
            return new(own + predictors.Excess, new(own == 0 ? 0 : own / (own + predictors.Excess), 0, 0));
        }

        var (value, slopes) = form.Effect(predictors);
        return form.IsAbsolute()
            ? new(value > 0 ? value : double.NaN, new(slopes.Background / value, slopes.Excess / value, slopes.Modifier / value))
            : new(Math.Exp(value), slopes);
    }

    /// <summary>The second derivatives of the rate, in one predictor and each of the three, over the rate.</summary>
    public static ByPart Bend(this ModelForm form, ModelPart part, in ByPart slopes)
    {
        var product = form == ModelForm.ExcessRelative ? 1 : 0;
        return part switch
        {
            ModelPart.Background => new(form == ModelForm.Additive ? 0 : slopes.Background, product * slopes.Excess, product * slopes.Modifier),
            ModelPart.Excess => new(product * slopes.Excess, 0, slopes.Excess),
            _ => new(product * slopes.Modifier, slopes.Excess, slopes.Modifier),
        };
    }

    /// <summary>How far a cell's rate is from 0: as a share of its background, or of the crude rate in an additive model.</summary>
    public static Sloped Margin(this ModelForm form, in ByPart predictors, double crudeRate)
    {
        if (form == ModelForm.Additive)
        {
            return new(predictors.Background / crudeRate, new(1 / crudeRate, 0, 0));
        }

        if (form == ModelForm.ExcessHazard)
        {
            return new(1, default);
        }

        var absolute = form == ModelForm.ExcessAbsolute;
        var factor = Math.Exp(predictors.Modifier - (absolute ? predictors.Background : 0));
        var excess = predictors.Excess * factor;
        return new(1 + excess, new(absolute ? -excess : 0, factor, excess));
    }

    /// <summary>Slopes in the same proportions as the form's, but for modifiers of 0 and any background: enough to tell which columns are aliased.</summary>
    public static ByPart Pattern(this ModelForm form, in ByPart predictors)
    {
        var excess = form switch
        {
            ModelForm.ExcessAbsolute => Math.Exp(-predictors.Background),
            ModelForm.ExcessRelative => 1 / (1 + predictors.Excess),
            _ => 1,
        };
        return new(1, excess, excess * predictors.Excess);
    }
}
