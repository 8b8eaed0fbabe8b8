using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;
using AtRisk.Pipeline;
using AtRisk.Tests;

namespace AtRisk.Cli.Tests;

/// <summary>Holds the compiled code to the order of folders that docs/architecture.md gives.</summary>
public sealed partial class LayerTests
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    private static readonly Assembly[] Assemblies =
    [
        .. Directory.GetFiles(AppContext.BaseDirectory, "AtRisk.*.dll").Select(Assembly.LoadFrom),
        typeof(Log).Assembly,
    ];

    [Fact]
    public void A_folder_uses_only_those_before_it()
    {
        var order = DocumentedOrder();
        var folders = FoldersOfTypes();
        Assert.Equal(folders.Values.Distinct().Order(), order.Order());

        var uses = (
            from type in Assemblies.SelectMany(assembly => assembly.GetTypes())
            from used in UsedBy(type).SelectMany(Parts).Distinct()
            where folders.ContainsKey(Key(type)) && folders.ContainsKey(Key(used))
            select (User: Key(type), Used: Key(used))
        ).ToHashSet();

        Assert.Contains(("Cohort.CellCounter", "Lexis.Splitter"), uses);
        Assert.Empty(uses.Where(use => order.IndexOf(folders[use.Used]) > order.IndexOf(folders[use.User])).ToList());
    }

    [Fact]
    public void The_key_that_decides_reuse_covers_every_assembly_of_the_library() =>
        Assert.Equal(Assemblies.SkipLast(1).Select(ProjectOf).Order(), TableInputs.Makers.Select(module => ProjectOf(module.Assembly)).Order());

    // The rows of the table of folders: | `Ingest` | `Batches`, `Files`, ... |, where a full stop is the project's own folder.
    private static List<string> DocumentedOrder() =>
        [
            .. from line in File.ReadLines(Checkout.PathOf("docs/architecture.md"))
                .SkipWhile(line => line != "## Folders")
                .TakeWhile(line => line != "## One record's path")
            where line.StartsWith("| `", StringComparison.Ordinal)
            let names = Quoted().Matches(line).Select(match => match.Groups[1].Value).ToList()
            from folder in names.Skip(1)
            select folder == "." ? names[0] : $"{names[0]}/{folder}",
        ];

    private static Dictionary<string, string> FoldersOfTypes()
    {
        var source = Checkout.PathOf("src");
        var folders = new Dictionary<string, string> { ["Cli.Program"] = "Cli" };
        foreach (var file in Directory.GetFiles(source, "*.cs", SearchOption.AllDirectories))
        {
            var path = Path.GetRelativePath(source, file).Split(Path.DirectorySeparatorChar);
            foreach (var match in Declaration().Matches(path[1] is "bin" or "obj" ? "" : File.ReadAllText(file)).Cast<Match>())
            {
                folders[$"{path[0]}.{match.Groups[1].Value}"] = string.Join('/', path[..^1]);
            }
        }

        return folders;
    }

    private static string ProjectOf(Assembly assembly) => assembly.GetName().Name!.Replace("AtRisk.", "").Replace("atrisk", "Cli");

    private static string Key(Type type) => type.DeclaringType is { } outer ? Key(outer) : $"{ProjectOf(type.Assembly)}.{type.Name.Split('`')[0]}";

    private static IEnumerable<Type> Parts(Type? type) =>
        type is null or { IsGenericParameter: true } ? []
        : type.HasElementType ? Parts(type.GetElementType())
        : [type, .. type.GenericTypeArguments.SelectMany(Parts)];

    private static IEnumerable<Type?> UsedBy(Type type)
    {
        MethodBase[] methods = [.. type.GetMethods(Declared), .. type.GetConstructors(Declared)];
        return
        [
            type.BaseType,
            .. type.GetInterfaces(),
            .. type.GetFields(Declared).Select(field => field.FieldType),
            .. methods.SelectMany(method => method.GetParameters()).Select(parameter => parameter.ParameterType),
            .. methods.SelectMany(Mentioned).Select(member => member as Type ?? member?.DeclaringType),
        ];
    }

    private static IEnumerable<MemberInfo?> Mentioned(MethodBase method)
    {
        var body = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (var at = 0; at < body.Length;)
        {
            var code = Codes[body[at] == 0xFE ? unchecked((short)(0xFE00 | body[at + 1])) : body[at]];
            at += code.Size;
            if (code.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineTok or OperandType.InlineType)
            {
                var own = method.IsGenericMethod ? method.GetGenericArguments() : null;
                yield return method.Module.ResolveMember(BitConverter.ToInt32(body, at), method.DeclaringType!.GetGenericArguments(), own);
            }

            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(body, at)),
                _ => 4,
            };
        }
    }

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^(?:public|internal)[a-z ]* (?:class|struct|record|enum|interface|delegate \S+) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
