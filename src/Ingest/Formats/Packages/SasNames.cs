using System.Text;
using System.Text.RegularExpressions;

namespace AtRisk.Ingest;

/// <summary>What the names of SAS formats and the numbers of its encodings mean.</summary>
internal static partial class SasNames
{
    public static TimeUnit? TimeOf(string format) =>
        format.ToUpperInvariant().TrimEnd("0123456789. ".ToCharArray()) switch
        {
            var name when DateTimes().IsMatch(name) => TimeUnit.DaysSince1960 with { UnitsInDay = 86_400 },
            var name when Dates().IsMatch(name) => TimeUnit.DaysSince1960,
            "TIME" or "TIMEAMPM" or "HHMM" or "E8601TM" or "B8601TM" or "IS8601TM" => TimeUnit.Clock,
            _ => null,
        };

    /// <summary>Null where the file names none, or one that .NET lacks.</summary>
    public static Encoding? EncodingOf(byte code) =>
        TextEncodings.OfCodePage(
            code switch
            {
                20 => 65001,
                >= 29 and <= 37 => 28591 + code - 29,
                39 or 51 => 874,
                40 => 28605,
                >= 41 and <= 50 => Nth(code - 41, 437, 850, 852, 857, 858, 862, 864, 865, 866, 869),
                52 or 242 => 28603,
                >= 55 and <= 59 => Nth(code - 55, 720, 737, 775, 860, 863),
                >= 60 and <= 68 => 1250 + code - 60,
                >= 69 and <= 76 => Nth(code - 69, 10000, 10004, 10005, 10006, 10021, 0, 10081, 10017),
                118 or 123 => 950,
                125 or 126 or 128 or 205 => 54936,
                134 => 51932,
                136 or 137 or 138 or 248 => 932,
                140 or 141 or 142 => 949,
                163 => 10079,
                167 => 50220,
                168 => 50225,
                >= 245 and <= 247 => Nth(code - 245, 10082, 10007, 10010),
                _ => 0,
            }
        );

    private static int Nth(int index, params ReadOnlySpan<int> pages) => pages[index];

    [GeneratedRegex("^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(B|E|IS|ND)8601(DN|DT|DX|DZ|LX)|NLDATM.*|[A-Z]{3}DFDT)$")]
    private static partial Regex DateTimes();

    [GeneratedRegex(
        "^(DATE|DAY|DOWNAME|JULDAY|JULIAN|PDJUL[GI]|MINGUO|NENGO|MONNAME|MONTH|MONYY|QTRR?|YEAR|YYMON|H(EB)?DATE|WEEK(DAY|[UVW])|YYWEEK[UVW]|(WEEK|WORD)DAT[EX]"
            + "|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(B|E|IS|ND)8601DA|NLDATE.*|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX))$"
    )]
    private static partial Regex Dates();
}
