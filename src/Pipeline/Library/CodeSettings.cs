using System.Collections;
using System.Globalization;
using AtRisk.StudyFile;

namespace AtRisk.Pipeline;

/// <summary>Turns C# values into the settings that the same values in a study file would give.</summary>
internal static class CodeSettings
{
    private const int Deepest = 16;

    public static Setting Of(object? value, Origin origin, int depth = 0) =>
        new(
            SuppliedTables.Plain(value) switch
            {
                _ when depth > Deepest => throw Unusable(origin, $"a value of type {value?.GetType().Name}"),
                null or double.NaN => throw Unusable(origin, "null or NaN"),
                (string or bool or DateOnly) and var plain => plain,
                DateTime time => time.TimeOfDay == TimeSpan.Zero ? DateOnly.FromDateTime(time) : throw Unusable(origin, "a time of day"),
                IConvertible number => number.ToDouble(CultureInfo.InvariantCulture),
                IDictionary pairs => Table(
                    pairs.Keys.Cast<object>().Select(key => (Convert.ToString(key, CultureInfo.InvariantCulture)!, pairs[key])),
                    origin,
                    depth
                ),
                IEnumerable items => items.Cast<object?>().Select(item => Of(item, origin, depth + 1)).ToList(),
                var section => Table(SuppliedTables.Members(section.GetType()).Select(member => (member.Name, member.Read(section))), origin, depth),
            },
            origin
        )
        {
            Digits = value is long or ulong or decimal ? Convert.ToString(value, CultureInfo.InvariantCulture) : null,
        };

    // A null member is a key that was not given.
    private static SettingTable Table(IEnumerable<(string Key, object? Value)> pairs, Origin origin, int depth)
    {
        var table = new SettingTable();
        foreach (var (key, value) in pairs.Where(pair => pair.Value is not null))
        {
            table[Lexis.Accents.Compose(key)] = Of(value, origin, depth + 1);
        }

        return table;
    }

    private static BadStudyException Unusable(Origin origin, string what) =>
        new($"{origin}: a study has no use for {what}.\nGive text, a number, a Boolean, a date, a list or an anonymous object.");
}
