using AtRisk.Aggregate;
using AtRisk.Expressions;
using Product = System.Collections.Generic.List<AtRisk.Analyze.TermPiece>;

namespace AtRisk.Analyze;

/// <summary>A formula's meaning.</summary>
/// <param name="Terms">Main effects first, then interactions by order.</param>
/// <param name="Baselines">The levels that <c>relevel()</c> chose.</param>
/// <param name="Response">The name before the tilde, with its position.</param>
/// <param name="Offset">The name in <c>offset(log())</c>, with its position.</param>
internal sealed record ModelFormula(
    IReadOnlyList<ModelTerm> Terms,
    IReadOnlyDictionary<string, string> Baselines,
    (string Name, int Position)? Response,
    (string Name, int Position)? Offset
);

/// <summary>Reads model formulas in the notation of Wilkinson and Rogers (1973), expanded and coded as R does.</summary>
internal sealed class FormulaParser
{
    private const int MostTerms = 1000;
    private const int DeepestBrackets = 50;

    private readonly Scanner scanner;
    private readonly FormulaScope scope;
    private readonly Parser expressions;
    private readonly FormulaNames names;
    private readonly ModelPart part;
    private readonly List<string> pieceOrder = [];
    private readonly Dictionary<string, string> baselines = [];
    private (string, int)? offset;
    private bool intercept = true;

    private FormulaParser(string text, ModelPart part, FormulaNames names)
    {
        scanner = new(text);
        scope = new(scanner, names);
        expressions = new(scanner, scope);
        this.part = part;
        this.names = names;
    }

    /// <summary>Throws <see cref="ExpressionException"/>. The excess and its modifiers have no response, offset or intercept.</summary>
    public static ModelFormula Parse(string text, ModelPart part, FormulaNames names)
    {
        for (int at = 0, depth = 0; at < text.Length; at++)
        {
            depth +=
                text[at] == '(' ? 1
                : text[at] == ')' ? -1
                : 0;
            if (depth > DeepestBrackets)
            {
                throw new ExpressionException("its brackets go too deep", "Write it more simply.", at);
            }
        }

        return new FormulaParser(text, part, names).Whole();
    }

    private ModelFormula Whole()
    {
        (string, int)? response = null;
        if (!scanner.Take('~') && part == ModelPart.Background)
        {
            const string Remedy = "Write the outcome, a tilde and the terms: lung ~ dose + age.";
            var start = scanner.Position;
            response = (scanner.Name() ?? throw scanner.Unexpected("the outcome", Remedy), start);
            scanner.Expect('~', Remedy);
        }

        var products = Sum();
        if (!scanner.AtEnd)
        {
            const string Remedy = "Join the terms with +. Put a name that holds spaces or signs in `backticks`.";
            throw scanner.Unexpected("+, -, * or :", ConditionRemedy() ?? Remedy);
        }

        var terms = products.OrderBy(product => product.Count).Select(product => new ModelTerm(part, product)).ToList();
        return new(Code(terms), baselines, response, offset);
    }

    private string? ConditionRemedy() =>
        "<>=!&%".Any(sign => scanner.IsAt($"{sign}")) ? "A condition goes inside I(), as in I(age_mean >= 65)." : null;

    // A factor leaves out its baseline when the term without that factor is already in the model (Chambers and Hastie 1992, 2.4.1).
    private List<ModelTerm> Code(List<ModelTerm> terms)
    {
        var needsConstant = !intercept && part == ModelPart.Background;
        List<ModelTerm> coded = intercept && part == ModelPart.Background ? [ModelTerm.Intercept] : [];
        foreach (var term in terms)
        {
            var unexposed = part == ModelPart.Background ? null : FactorThatFixesZero(term);
            var pieces = new Product();
            foreach (var piece in term.Pieces)
            {
                var margin = term with { Pieces = [.. term.Pieces.Where(other => other != piece)] };
                var absorbed = margin.IsIntercept || piece == unexposed || coded.Any(earlier => earlier.Contains(margin)) || names.Absorbs(margin);
                pieces.Add(piece is FactorPiece factor ? factor with { EveryLevel = needsConstant || !absorbed } : piece);
                needsConstant &= piece is not FactorPiece;
            }

            coded.Add(term with { Pieces = pieces });
        }

        return coded;
    }

    // An excess made of factors alone must be 0 somewhere, and that is at the exposure's baseline.
    private TermPiece? FactorThatFixesZero(ModelTerm term) =>
        part == ModelPart.Excess && term.Pieces.All(piece => piece is FactorPiece)
            ? term.Pieces.FirstOrDefault(piece => names.Variables.GetValueOrDefault(piece.Text).Kind == VariableKind.Exposure, term.Pieces[0])
            : null;

    private List<Product> Sum()
    {
        List<Product> sum = [];
        var adding = !scanner.Take('-');
        do
        {
            var start = scanner.Position;
            if (scanner.Number() is { } number)
            {
                intercept = number is 0 or 1
                    ? adding == (number == 1)
                    : throw new ExpressionException(
                        $"{Wording.Number(number)} is not a term",
                        "Put arithmetic inside I(), as in I(2 * dose_mean).",
                        start
                    );
            }
            else if (!TakeOffset())
            {
                var next = Crossing();
                sum = adding ? Distinct([.. sum, .. next]) : [.. sum.Where(kept => !next.Any(removed => Key(removed) == Key(kept)))];
            }

            adding = scanner.Take('+');
        } while (adding || scanner.Take('-'));
        return sum;
    }

    private List<Product> Crossing()
    {
        var left = Interaction();
        while (true)
        {
            if (scanner.Take('*'))
            {
                var right = Interaction();
                left = Distinct([.. left, .. right, .. Multiply(left, right)]);
            }
            else if (scanner.Take('/'))
            {
                left = Distinct([
                    .. left,
                    .. Multiply(
                        [
                            [.. left.SelectMany(product => product)],
                        ],
                        Interaction()
                    ),
                ]);
            }
            else
            {
                return left;
            }
        }
    }

    private List<Product> Interaction()
    {
        var left = Power();
        while (scanner.Take(':'))
        {
            left = Multiply(left, Power());
        }

        return left;
    }

    private List<Product> Power()
    {
        var terms = Atom();
        var at = scanner.Position;
        if (!scanner.Take('^'))
        {
            return terms;
        }

        if (terms.Count == 1)
        {
            // R reads x^2 as x, and says nothing.
            throw new ExpressionException("^ crosses terms and does not raise to a power", $"For a power write I({Key(terms[0])}^2).", at);
        }

        var order = WholeNumber("Give the highest order of interaction, as in (a + b + c)^2.");
        var crossed = terms;
        for (var k = 1; k < Math.Min(order, terms.Count); k++)
        {
            crossed = Multiply(terms, crossed);
        }

        return crossed;
    }

    private List<Product> Atom()
    {
        if (scanner.Take('('))
        {
            var inner = Sum();
            scanner.Expect(')', ConditionRemedy() ?? "Close the bracket.");
            return inner;
        }

        var piece = Piece();
        pieceOrder.Add(piece.Text);
        return
        [
            [piece],
        ];
    }

    private TermPiece Piece()
    {
        var start = scanner.Position;
        var name = scanner.Name()
            ?? throw scanner.Unexpected("a term", "Give a variable or a function of one. Arithmetic goes inside I(), as in I(dose_mean / 100).");
        var call = scanner.Take('(');
        if (!call && names.Variables.ContainsKey(name))
        {
            return new FactorPiece(name, name);
        }

        if (call && name is "factor" or "as.factor" or "relevel" or "ns")
        {
            return name == "ns" ? Spline(start) : Factor(name == "relevel");
        }

        scanner.Position = start;
        var number = new NumberPiece(expressions.Numeric(expressions.Atom()));
        return number.Sources.Count > 0 ? number : throw new ExpressionException($"{number.Text} is a constant", "Remove it.", start);
    }

    private FactorPiece Factor(bool relevel)
    {
        const string Remedy = "Write it as factor(x), or relevel(x, ref = \"level\").";
        var start = scanner.Position;
        var name = scanner.Name() ?? throw scanner.Unexpected("a variable", Remedy);
        var factor =
            name is "factor" or "as.factor" && scanner.Take('(') ? Factor(relevel: false)
            : names.Variables.ContainsKey(name) ? new FactorPiece(name, name)
            : names.IsNumber(name) ? new FactorPiece($"factor({name})", name)
            : throw names.Unknown(name, start);
        if (relevel)
        {
            scanner.Expect(',', Remedy);
            start = scanner.Position;
            baselines[factor.Variable] = scanner.ArgumentName() is null or "ref"
                ? scanner.Text() ?? Wording.Number(scanner.SignedNumber(Remedy))
                : throw new ExpressionException("relevel() has no such argument", Remedy, start);
        }

        scanner.Expect(')', Remedy);
        return factor;
    }

    private NumberPiece Spline(int start)
    {
        const string Remedy = "Write it as ns(x, 3), or ns(x, knots = c(10, 50), Boundary.knots = c(0, 200)).";
        var argument = new NumberPiece(expressions.Numeric(expressions.Expression()));
        int? df = null;
        double[]? knots = null,
            boundary = null;
        while (scanner.Take(','))
        {
            var at = scanner.Position;
            switch (scanner.ArgumentName())
            {
                case null or "df" when df is null:
                    df = WholeNumber(Remedy);
                    break;
                case "knots":
                    knots = [.. scope.List(Remedy, bare: false).Order()];
                    break;
                case "Boundary.knots":
                    boundary =
                        scope.List(Remedy, bare: false) is [var low, var high] && low < high
                            ? [low, high]
                            : throw new ExpressionException("Boundary.knots must be two ascending numbers", Remedy, at);
                    break;
                default:
                    throw new ExpressionException("ns() has no such argument", Remedy, at);
            }
        }

        scanner.Expect(')', Remedy);
        return df is null == knots is null || argument.Sources.Count == 0
            ? throw new ExpressionException("ns() needs a column, and either df or knots", Remedy, start)
            : argument with
            {
                Text = scanner.Since(start),
                Spline = new(df ?? knots!.Length + 1, knots, boundary) { Argument = argument.Text },
            };
    }

    private bool TakeOffset()
    {
        const string Remedy = "Write offset(log(person_years)) or offset(log(expected)), once, in the main formula.";
        var start = scanner.Position;
        if (!scanner.TakeCall("offset"))
        {
            return false;
        }

        if (part != ModelPart.Background || offset is not null || scanner.Name() != "log" || !scanner.Take('('))
        {
            throw new ExpressionException("this offset cannot be used", Remedy, start);
        }

        start = scanner.Position;
        offset = (scanner.Name() ?? throw scanner.Unexpected("a name", Remedy), start);
        scanner.Expect(')', Remedy);
        scanner.Expect(')', Remedy);
        return true;
    }

    private int WholeNumber(string remedy)
    {
        var at = scanner.Position;
        return scanner.Number() is >= 1 and <= 100 and var number && double.IsInteger(number)
            ? (int)number
            : throw new ExpressionException("a whole number from 1 to 100 is needed here", remedy, at);
    }

    private List<Product> Multiply(List<Product> left, List<Product> right) =>
        Distinct(
            from a in left
            from b in right
            select a.Concat(b).DistinctBy(piece => piece.Text).OrderBy(piece => pieceOrder.IndexOf(piece.Text)).ToList()
        );

    private List<Product> Distinct(IEnumerable<Product> products) =>
        products.DistinctBy(Key).Take(MostTerms + 1).ToList() is { Count: <= MostTerms } distinct
            ? distinct
            : throw new ExpressionException(
                $"it expands to more than {Wording.Count(MostTerms, "term")}",
                "Cross fewer variables, or list them in strata.",
                scanner.Position
            );

    private static string Key(Product product) => string.Join(':', product.Select(piece => piece.Text));
}
