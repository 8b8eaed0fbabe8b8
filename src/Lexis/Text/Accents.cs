using System.Collections;
using System.Globalization;
using System.Text;

namespace AtRisk.Lexis;

/// <summary>
/// Gives an accented letter one spelling, whether it came as one character or as a letter and its marks: normalisation form C
/// (Unicode Standard Annex 15). The platform's own does nothing in a program that is built without ICU.
/// </summary>
internal static class Accents
{
    // No character below U+0300 changes or joins the one before it, and this is the first byte of U+0300 in UTF-8.
    private const char FirstMark = '\u0300';
    private const byte FirstMarkByte = 0xCC;

    // Korean syllables are composed by arithmetic, from a first consonant, a vowel and perhaps a last consonant.
    private const int FirstSyllable = 0xAC00, FirstLead = 0x1100, FirstVowel = 0x1161, NoTail = 0x11A7;
    private const int Leads = 19, Vowels = 21, Tails = 28;

    private static readonly Lazy<Characters> Known = new(() => new());

    /// <summary>False only for UTF-8 that <see cref="Compose"/> would leave as it is. It allocates nothing.</summary>
    public static bool MayChange(ReadOnlySpan<byte> text)
    {
        while (text.IndexOfAnyInRange(FirstMarkByte, byte.MaxValue) is >= 0 and var at)
        {
            Rune.DecodeFromUtf8(text[at..], out var rune, out var length);
            if (Known.Value.Unsettled[rune.Value])
            {
                return true;
            }

            text = text[(at + length)..];
        }

        return false;
    }

    public static string Compose(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange(FirstMark, char.MaxValue) || !text.EnumerateRunes().Any(rune => Known.Value.Unsettled[rune.Value]))
        {
            return text;
        }

        var parts = new List<int>(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            Decompose(rune.Value, parts);
        }

        return string.Concat(Joined(InOrderOfClass(parts)).Select(char.ConvertFromUtf32));
    }

    /// <summary>0 for a letter; for a mark, a number for where on the letter it stands.</summary>
    private static int ClassOf(int code) => Known.Value.Classes.GetValueOrDefault(code);

    private static void Decompose(int code, List<int> parts)
    {
        if (Known.Value.Parts.TryGetValue(code, out var own))
        {
            Array.ForEach(own, part => Decompose(part, parts));
        }
        else
        {
            parts.Add(code);
        }
    }

    private static IEnumerable<int> InOrderOfClass(List<int> codes)
    {
        var letters = 0;
        var placed = codes.ConvertAll(code => (Code: code, Letter: ClassOf(code) == 0 ? ++letters : letters));
        return placed.OrderBy(each => (each.Letter, ClassOf(each.Code))).Select(each => each.Code);
    }

    private static List<int> Joined(IEnumerable<int> codes)
    {
        var joined = new List<int>();
        var letter = -1;
        foreach (var code in codes)
        {
            var reachesLetter = letter >= 0 && (letter == joined.Count - 1 || ClassOf(joined[^1]) < ClassOf(code));
            if (reachesLetter && Join(joined[letter], code) is { } whole)
            {
                joined[letter] = whole;
            }
            else
            {
                letter = ClassOf(code) == 0 ? joined.Count : letter;
                joined.Add(code);
            }
        }

        return joined;
    }

    private static int? Join(int first, int second) =>
        (first, second) switch
        {
            ( >= FirstLead and < FirstLead + Leads, >= FirstVowel and < FirstVowel + Vowels) =>
                FirstSyllable + ((((first - FirstLead) * Vowels) + second - FirstVowel) * Tails),
            ( >= FirstSyllable and < FirstSyllable + (Leads * Vowels * Tails), > NoTail and < NoTail + Tails)
                when (first - FirstSyllable) % Tails == 0 => first + second - NoTail,
            _ => Known.Value.Wholes.TryGetValue((first, second), out var whole) ? whole : null,
        };

    private sealed class Characters
    {
        public Characters()
        {
            using var table = new StreamReader(typeof(Accents).Assembly.GetManifestResourceStream("accents.txt")!);
            while (table.ReadLine() is { } line)
            {
                if (line[0] != '#')
                {
                    var fields = Array.ConvertAll(line.Split(' '), text => int.Parse(text, NumberStyles.HexNumber, CultureInfo.InvariantCulture));
                    Add(fields[0], fields[1], composes: fields[2] == 1, fields[3..]);
                }
            }

            for (var jamo = FirstVowel; jamo < NoTail + Tails; jamo++)
            {
                Unsettled[jamo] = true;
            }
        }

        public Dictionary<int, int> Classes { get; } = [];

        public Dictionary<int, int[]> Parts { get; } = [];

        public Dictionary<(int First, int Second), int> Wholes { get; } = [];

        /// <summary>The characters that may move, be replaced, or join the one before them.</summary>
        public BitArray Unsettled { get; } = new(0x110000);

        private void Add(int code, int markClass, bool composes, int[] parts)
        {
            Classes[code] = markClass;
            Unsettled[composes ? parts[1] : code] = true;
            if (parts.Length > 0)
            {
                Parts[code] = parts;
            }

            if (composes)
            {
                Wholes[(parts[0], parts[1])] = code;
            }
        }
    }
}
