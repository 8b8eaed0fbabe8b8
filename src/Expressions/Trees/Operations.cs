using AtRisk.Lexis;
using static AtRisk.Expressions.DataType;

namespace AtRisk.Expressions;

/// <summary>Every operator and function. The parser, the check of types and the messages know of them only from here.</summary>
internal static class Operations
{
    public static IReadOnlyList<Operation> All { get; } =
    [
        OfOne("+", x => x),
        OfOne("-", x => -x),
        OfTwo("+", (a, b) => a + b),
        OfTwo("-", (a, b) => a - b),
        OfTwo("*", (a, b) => a * b),
        OfTwo("/", (a, b) => a / b),
        OfTwo("^", Math.Pow),
        OfTwo("%%", Arithmetic.Remainder) with { HasSteps = true },
        OfTwo("%/%", Arithmetic.Quotient) with { HasSteps = true },
        Comparison("<", (a, b) => a < b),
        Comparison("<=", (a, b) => a <= b),
        Comparison(">", (a, b) => a > b),
        Comparison(">=", (a, b) => a >= b),
        Comparison("==", (a, b) => a == b),
        Comparison("!=", (a, b) => a != b),
        new("==", [Text, Text], Truth, values => Kernels.SameText(values[0], values[1])),
        new("!=", [Text, Text], Truth, values => Kernels.Map(Kernels.SameText(values[0], values[1]), Not)),
        new("!", [Truth], Truth, values => Kernels.Map(values[0], Not)),
        new("&", [Truth, Truth], Truth, values => Kernels.Zip(values[0], values[1], And)) { CanIgnoreMissing = true },
        new("|", [Truth, Truth], Truth, values => Kernels.Zip(values[0], values[1], Or)) { CanIgnoreMissing = true },
        OfOne("log", Math.Log),
        OfOne("log2", Math.Log2),
        OfOne("log10", Math.Log10),
        OfOne("log1p", NearZero.Log1p),
        OfOne("sqrt", Math.Sqrt),
        OfOne("exp", Math.Exp),
        OfOne("abs", Math.Abs),
        OfOne("floor", Math.Floor) with { HasSteps = true },
        OfOne("round", Math.Round) with { HasSteps = true },
        OfTwo("round", Arithmetic.Round) with { HasSteps = true },
        OfMany("pmin", Math.Min),
        OfMany("pmax", Math.Max),
        new("ifelse", [Truth, Number, Number], Number, values => Kernels.ChooseNumber(values[0], values[1], values[2])) { CanIgnoreMissing = true },
        new("ifelse", [Truth, Text, Text], Text, values => Kernels.ChooseText(values[0], values[1], values[2])) { CanIgnoreMissing = true },
    ];

    public static IEnumerable<string> FunctionNames => All.Select(operation => operation.Name).Where(name => char.IsLetter(name[0])).Distinct();

    private static Operation OfOne(string name, Func<double, double> apply) => new(name, [Number], Number, values => Kernels.Map(values[0], apply));

    private static Operation OfTwo(string name, Func<double, double, double> apply) =>
        new(name, [Number, Number], Number, values => Kernels.Zip(values[0], values[1], apply));

    private static Operation OfMany(string name, Func<double, double, double> apply) =>
        new(name, [Number, Number], Number, values => values.Aggregate((a, b) => Kernels.Zip(a, b, apply))) { Repeats = true };

    private static Operation Comparison(string name, Func<double, double, bool> holds) =>
        OfTwo(name, (a, b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : Kernels.Truth(holds(a, b))) with
        {
            Result = Truth,
        };

    private static double Not(double x) => double.IsNaN(x) ? x : Kernels.Truth(x == 0);

    // One false side settles it, whatever the other is.
    private static double And(double a, double b) =>
        a == 0 || b == 0 ? 0
        : double.IsNaN(a) || double.IsNaN(b) ? double.NaN
        : 1;

    private static double Or(double a, double b) => Not(And(Not(a), Not(b)));
}
