using AtRisk.Aggregate;
using AtRisk.Lexis;

namespace AtRisk.Analyze;

/// <summary>Reads the arithmetic inside <c>I()</c>, <c>log()</c> and <c>ns()</c>, where signs mean what they do in sums.</summary>
internal sealed class NumberParser(FormulaScanner scanner, FormulaNames names)
{
    private const string CloseBracket = "Close the bracket.";

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["I"] = x => x,
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["log1p"] = NearZero.Log1p,
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
    };

    public NumberPiece Sum()
    {
        var start = scanner.Position;
        var sum = Product();
        while (true)
        {
            if (scanner.Take('+'))
            {
                sum = Combine(start, sum, Product(), (a, b) => a + b);
            }
            else if (scanner.Take('-'))
            {
                sum = Combine(start, sum, Product(), (a, b) => a - b);
            }
            else
            {
                return sum;
            }
        }
    }

    /// <summary>A constant, a column, a function or a sum in brackets.</summary>
    public NumberPiece Atom()
    {
        var start = scanner.Position;
        if (scanner.Number() is { } constant)
        {
            return new(scanner.Since(start), [], cells => [.. Enumerable.Repeat(constant, cells.Count)]);
        }

        if (scanner.Take('('))
        {
            var inner = Sum();
            scanner.Expect(')', CloseBracket);
            return inner;
        }

        var name = scanner.Name() ?? throw scanner.Unexpected("a name or a number", "Give a numeric column, such as dose_mean.");
        if (!scanner.Take('('))
        {
            return Column(name, start);
        }

        var call = Call(name, start);
        scanner.Expect(')', CloseBracket);
        return call with { Text = scanner.Since(start) };
    }

    /// <summary><c>c(1, 2)</c>, or the same without the <c>c()</c>.</summary>
    public double[] List(string remedy, bool bare)
    {
        var start = scanner.Position;
        var wrapped = scanner.Name() == "c" && scanner.Take('(');
        if (!wrapped)
        {
            scanner.Position = start;
        }

        List<double> values = [scanner.SignedNumber(remedy)];
        while ((wrapped || bare) && scanner.Take(','))
        {
            values.Add(scanner.SignedNumber(remedy));
        }

        if (wrapped)
        {
            scanner.Expect(')', remedy);
        }

        return [.. values];
    }

    private NumberPiece Product()
    {
        var start = scanner.Position;
        var product = Power();
        while (true)
        {
            if (scanner.Take('*'))
            {
                product = Combine(start, product, Power(), (a, b) => a * b);
            }
            else if (scanner.Take('/'))
            {
                product = Combine(start, product, Power(), (a, b) => a / b);
            }
            else
            {
                return product;
            }
        }
    }

    private NumberPiece Power()
    {
        var start = scanner.Position;
        if (scanner.Take('-'))
        {
            return Map(Power(), x => -x) with { Text = scanner.Since(start) };
        }

        var atom = Atom();
        return scanner.Take('^') ? Combine(start, atom, Power(), Math.Pow) : atom;
    }

    private NumberPiece Column(string name, int start)
    {
        if (names.Variables.TryGetValue(name, out var variable))
        {
            var asNumber = variable.Kind != VariableKind.Stratum ? ""
                : names.HasRecords ? "If its values are numbers, list it in cohort.numbers and not in cohort.strata. "
                : "If its values are numbers, take it out of table.strata: any other column is read as a number. ";
            var remedy = variable.Kind is VariableKind.Stratum or VariableKind.Category
                ? $"{asNumber}For levels, give each one's value, in the table's order: score({name}, 0, 2.5, 10). Without values, score({name}) gives the ranks 0, 1, 2."
                : $"Use {name}{(names.Numbers?.Contains(name + Variable.ValueSuffix) == true ? Variable.ValueSuffix : "_mean")}, or mid({name}) for the middle of each band.";
            throw new FormulaException($"{name} is a factor, and a number is needed here", remedy, start);
        }

        if (names.Numbers?.Contains(name) != true)
        {
            var from = FormulaNames.Stem(name, "_from");
            var to = FormulaNames.Stem(name, "_to");
            if (names.IsBanded(from) || names.IsBanded(to))
            {
                return names.IsBanded(from) ? OfBand(name, from, band => band.From) : OfBand(name, to, band => band.To);
            }
        }

        return names.IsNumber(name) ? new(name, [name], cells => cells.Numbers[name]) : throw names.Unknown(name, start);
    }

    private NumberPiece Call(string function, int start)
    {
        if (Functions.TryGetValue(function, out var apply))
        {
            return Map(Sum(), apply);
        }

        if (function is not ("score" or "mid"))
        {
            string[] all = [.. Functions.Keys, "score", "mid", "ns", "factor", "relevel", "offset"];
            throw new FormulaException(
                $"{function}() cannot be used here",
                function switch
                {
                    "poly" => "Write the powers out, as in x + I(x^2), or use ns(x, 3).",
                    "strata" => "List background strata under their own key: strata = [\"age\", \"period\"].",
                    "as.numeric" or "as.integer" => "Use score(x) for the ranks 0, 1, 2, or score(x, 0, 2.5, 10) to give each level its value.",
                    _ when all.Contains(function) => "Make it a term of its own.",
                    _ => $"Did you mean {Wording.Nearest(function, all)}()? The functions are {Wording.List(all, 20)}.",
                },
                start
            );
        }

        var at = scanner.Position;
        var name = scanner.Name() ?? throw scanner.Unexpected("a variable", $"Write it as {function}(dose).");
        if (!names.Variables.TryGetValue(name, out var variable))
        {
            throw names.IsNumber(name)
                ? new FormulaException($"{name} is not a factor", $"Use it without {function}(), or list it in strata.", at)
                : names.Unknown(name, at);
        }

        if (function == "mid")
        {
            return variable.Bands is not null
                ? OfBand("", name, band => (band.From + band.To) / 2)
                : throw new FormulaException($"{name} has no bands, so no midpoints", $"Give a score for each level: score({name}, 0, 2.5, 10).", at);
        }

        if (!scanner.Take(','))
        {
            return OfLevel("", name, Ranks);
        }

        at = scanner.Position;
        var scores = List($"Give a score for each level: score({name}, 0, 2.5, 10).", bare: true);
        var levels = variable.Bands?.Count(band => !double.IsNaN(band.From)) ?? scores.Length;
        return levels == scores.Length
            ? OfLevel("", name, factor => GivenScores(factor, scores))
            : throw new FormulaException(
                $"{name} has {Wording.Count(levels, "band")} but {Wording.Count(scores.Length, "score")}",
                "Give one for each band.",
                at
            );
    }

    private static double[] Ranks(Variable factor)
    {
        var known = Enumerable.Range(0, factor.Labels.Count).Where(k => factor.Labels[k] != Variable.MissingLabel).ToList();
        var ascending = LevelOrder.Ascending(factor) ?? known;
        return known.Count > 2 && ascending == known
            ? throw new ModelFailedException(
                $"the levels of {factor.Name} show no order; give score({factor.Name}, ...) a value for each of {Wording.List(factor.Labels)}"
            )
            : [.. factor.Labels.Select((_, k) => ascending.IndexOf(k) is >= 0 and var rank ? rank : double.NaN)];
    }

    private static double[] GivenScores(Variable factor, double[] scores) =>
        factor.Labels.Count(label => label != Variable.MissingLabel) == scores.Length
            ? LevelOrder.DoubtAboutScores(factor, scores) is { } doubt
                ? throw new ModelFailedException(doubt)
                : [.. scores, double.NaN]
            : throw new BadStudyException(
                $"score({factor.Name}) gives {Wording.Count(scores.Length, "score")}.\nGive one for each of its levels: {Wording.List(factor.Labels)}."
            );

    private static NumberPiece OfBand(string text, string name, Func<Band, double> value) =>
        OfLevel(text, name, factor => [.. factor.Bands!.Select(value)]);

    private static NumberPiece OfLevel(string text, string name, Func<Variable, double[]> scoresOf) => new(text, [name], cells =>
        {
            var factor = cells.Factors[name];
            var scores = scoresOf(factor);
            return Array.ConvertAll(factor.Codes, code => scores[code]);
        });

    private static NumberPiece Map(NumberPiece piece, Func<double, double> apply) =>
        piece with
        {
            Values = cells => Array.ConvertAll(piece.Values(cells), value => apply(value)),
        };

    private NumberPiece Combine(int start, NumberPiece left, NumberPiece right, Func<double, double, double> apply) =>
        new(scanner.Since(start), [.. left.Sources.Union(right.Sources)], cells => Vectors.Zip(left.Values(cells), right.Values(cells), apply));
}
