namespace AtRisk.Expressions;

/// <summary>The loops over rows. The tree has already checked the types that they cast to.</summary>
internal static class Kernels
{
    public static double Truth(bool holds) => holds ? 1 : 0;

    public static Values Map(Values values, Func<double, double> apply)
    {
        var items = Items(values);
        var results = GC.AllocateUninitializedArray<double>(items.Length);
        for (var row = 0; row < results.Length; row++)
        {
            results[row] = apply(items[row]);
        }

        return new NumberValues(results);
    }

    public static Values Zip(Values left, Values right, Func<double, double, double> apply)
    {
        var (a, b) = (Items(left), Items(right));
        var results = GC.AllocateUninitializedArray<double>(a.Length);
        for (var row = 0; row < results.Length; row++)
        {
            results[row] = apply(a[row], b[row]);
        }

        return new NumberValues(results);
    }

    /// <summary>A number for each text, worked out once for each label. Missing text gives a missing number.</summary>
    public static Values ByLabel(TextValues texts, Func<string, double> apply)
    {
        double[] ofLabel = [.. texts.Labels.Select(label => label is null ? double.NaN : apply(label))];
        return new NumberValues(Array.ConvertAll(texts.Codes, code => ofLabel[code]));
    }

    public static Values SameText(Values left, Values right)
    {
        var numbers = new Dictionary<string, double>();
        double NumberOf(string label) => numbers.TryAdd(label, numbers.Count) ? numbers.Count - 1 : numbers[label];
        var a = ByLabel((TextValues)left, NumberOf);
        var b = ByLabel((TextValues)right, NumberOf);
        return Zip(a, b, (x, y) => double.IsNaN(x + y) ? double.NaN : Truth(x == y));
    }

    public static Values ChooseNumber(Values test, Values yes, Values no)
    {
        var (tests, a, b) = (Items(test), Items(yes), Items(no));
        var results = GC.AllocateUninitializedArray<double>(tests.Length);
        for (var row = 0; row < results.Length; row++)
        {
            results[row] =
                double.IsNaN(tests[row]) ? double.NaN
                : tests[row] != 0 ? a[row]
                : b[row];
        }

        return new NumberValues(results);
    }

    public static Values ChooseText(Values test, Values yes, Values no)
    {
        var (tests, a, b) = (Items(test), (TextValues)yes, (TextValues)no);
        string?[] labels = [.. a.Labels, .. b.Labels, null];
        var codes = new int[tests.Length];
        for (var row = 0; row < codes.Length; row++)
        {
            codes[row] =
                double.IsNaN(tests[row]) ? labels.Length - 1
                : tests[row] != 0 ? a.Codes[row]
                : a.Labels.Count + b.Codes[row];
        }

        return new TextValues(codes, labels);
    }

    private static double[] Items(Values values) => ((NumberValues)values).Items;
}
