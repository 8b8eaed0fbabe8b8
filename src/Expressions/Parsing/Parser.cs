namespace AtRisk.Expressions;

/// <summary>Reads expressions with R's precedence. An argument's type is checked as soon as it is read, so the first fault is told.</summary>
internal sealed class Parser(Scanner scanner, IScope scope)
{
    private const string CloseBracket = "Close the bracket.";

    // Reading and evaluating both recurse, and must not run out of stack.
    private const int Deepest = 1000;

    // A sign comes before any that it starts with.
    private static readonly (string Sign, Binding Binding)[] Between =
    [
        ("|", Binding.Or),
        ("&", Binding.And),
        ("<=", Binding.Comparison),
        (">=", Binding.Comparison),
        ("==", Binding.Comparison),
        ("!=", Binding.Comparison),
        ("<", Binding.Comparison),
        (">", Binding.Comparison),
        ("+", Binding.Sum),
        ("-", Binding.Sum),
        ("*", Binding.Product),
        ("/", Binding.Product),
        ("%%", Binding.Percent),
        ("%/%", Binding.Percent),
        ("%in%", Binding.Percent),
        ("^", Binding.Power),
    ];

    private static readonly (string Sign, Binding Binding)[] Before = [("!", Binding.Not), ("-", Binding.Sign), ("+", Binding.Sign)];

    private int depth;

    /// <summary>From the loosest to the tightest, as in R's help on Syntax.</summary>
    private enum Binding
    {
        Or,
        And,
        Not,
        Comparison,
        Sum,
        Product,
        Percent,
        Sign,
        Power,
    }

    /// <summary>Reads as far as an expression goes, and leaves the scanner there.</summary>
    public Expression Expression() => Expression(Binding.Or);

    /// <summary>A constant, a column, a function or an expression in brackets.</summary>
    public Expression Atom()
    {
        var start = scanner.Position;
        if (scanner.AtDate)
        {
            throw new ExpressionException("this date would be read as a subtraction", "Give a number, such as the year 2015.5.", start);
        }

        if (scanner.Number() is { } number)
        {
            return new NumberConstant(start, scanner.Since(start), number);
        }

        if (scanner.Text() is { } text)
        {
            return new TextConstant(start, scanner.Since(start), text);
        }

        if (scanner.Take('('))
        {
            var inner = Expression();
            scanner.Expect(')', CloseBracket);
            return inner;
        }

        var name = scanner.Name() ?? throw scanner.Unexpected("a name or a number", "Give a numeric column, such as dose_mean.");
        if (!scanner.Take('('))
        {
            return scope.Column(name, start);
        }

        var call = Operations.FunctionNames.Contains(name) ? Function(name, start) : scope.Function(name, start, this);
        scanner.Expect(')', CloseBracket);
        return call with { Position = start, Text = scanner.Since(start) };
    }

    /// <summary>The same expression, which must give a number or a truth.</summary>
    public Expression Numeric(Expression expression) => expression.Type == DataType.Text ? throw Mismatch(expression) : expression;

    private static List<Operation> Named(string name) => [.. Operations.All.Where(operation => operation.Name == name)];

    private Expression Expression(Binding loosest)
    {
        var (start, outer) = (scanner.Position, depth);
        Descend();
        var left = Operand();
        var hasCompared = false;
        while (Array.Find(Between, one => scanner.IsAt(one.Sign)) is ({ } sign, var binding) && binding >= loosest)
        {
            if (binding == Binding.Comparison && hasCompared)
            {
                throw new ExpressionException("one comparison follows another", "Join them with &, as in 1 < x & x < 5.", scanner.Position);
            }

            Descend();
            hasCompared = binding == Binding.Comparison;
            left = Infix(start, left, sign, binding);
        }

        depth = outer;
        var assigns = scanner.IsAt("=") && !scanner.IsAt("==");
        return assigns ? throw new ExpressionException("= does not compare", "Write ==, <= or >=.", scanner.Position) : left;
    }

    private void Descend()
    {
        if (++depth > Deepest)
        {
            throw new ExpressionException("it has too many operations within each other", "Write it more simply.", scanner.Position);
        }
    }

    private Expression Operand()
    {
        var start = scanner.Position;
        if (Array.Find(Before, one => scanner.IsAt(one.Sign)) is not ({ } sign, var binding))
        {
            return Atom();
        }

        scanner.Position += sign.Length;
        var operand = Expression(binding);
        var meanings = Fitting(Named(sign).FindAll(operation => operation.Parameters.Count == 1), 0, operand);
        return new Call(start, scanner.Since(start), meanings[0], [operand]);
    }

    private Expression Infix(int start, Expression left, string sign, Binding binding)
    {
        if (scanner.IsAt("&&") || scanner.IsAt("||"))
        {
            throw new ExpressionException($"{sign}{sign} is not for columns", $"Write {sign} once.", scanner.Position);
        }

        scanner.Position += sign.Length;
        if (sign == "%in%")
        {
            var constants = Constants(left.Type == DataType.Text);
            return new Membership(start, scanner.Since(start), left, constants);
        }

        var meanings = Fitting(Named(sign).FindAll(operation => operation.Parameters.Count == 2), 0, left);

        // Powers alone group from the right.
        var right = Expression(binding == Binding.Power ? binding : binding + 1);
        return new Call(start, scanner.Since(start), Fitting(meanings, 1, right)[0], [left, right]);
    }

    private Call Function(string name, int start)
    {
        var meanings = Named(name);
        List<Expression> arguments = [];
        do
        {
            var at = scanner.Position;
            if (arguments.Count > 0 && scanner.ArgumentName() is { } named)
            {
                throw new ExpressionException($"{name}() takes no argument by name", $"Give its arguments in order, without \"{named} =\".", at);
            }

            var argument = Expression();
            meanings = Fitting(meanings, arguments.Count, argument);
            arguments.Add(argument);
        } while (meanings.Exists(operation => operation.ParameterAt(arguments.Count) is not null) && scanner.Take(','));

        var meaning =
            meanings.Find(operation => operation.IsSatisfiedBy(arguments.Count))
            ?? throw scanner.Unexpected("\",\"", $"Give {name}() {Wording.Count(meanings[0].Parameters.Count, "argument")}.");
        return new(start, scanner.Since(start), meaning, arguments);
    }

    // c(1, 2), or one value alone.
    private List<Expression> Constants(bool areText)
    {
        const string Remedy = "List the values, as in x %in% c(1, 2) or site %in% c(\"a\", \"b\").";
        var isList = scanner.TakeCall("c");
        List<Expression> constants = [];
        do
        {
            var start = scanner.Position;
            var text = scanner.Text();
            var number = text is null ? scanner.SignedNumber(Remedy, "a value") : 0;
            Expression constant = text is null
                ? new NumberConstant(start, scanner.Since(start), number)
                : new TextConstant(start, scanner.Since(start), text);
            constants.Add(areText == constant is TextConstant ? constant : throw Mismatch(constant));
        } while (isList && scanner.Take(','));

        if (isList)
        {
            scanner.Expect(')', Remedy);
        }

        return constants;
    }

    private List<Operation> Fitting(List<Operation> meanings, int index, Expression argument) =>
        meanings.FindAll(operation => operation.Accepts(index, argument.Type)) is [_, ..] fitting ? fitting : throw Mismatch(argument);

    private ExpressionException Mismatch(Expression found) =>
        found switch
        {
            Column { Type: DataType.Text } column => scope.NotANumber(column),
            { Type: DataType.Text } => new(
                $"{Wording.Printable(found.Text)} is text, and a number is needed here",
                "Write a number without quotes. Text can be compared only with text, by ==, != or %in%.",
                found.Position
            ),
            _ => new(
                $"{Wording.Printable(found.Text)} is a number, and text is needed here",
                "Put text in quotes, as in stage == \"2\".",
                found.Position
            ),
        };
}
