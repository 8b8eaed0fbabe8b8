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

    public static Encoding? EncodingOf(byte code) =>
        code switch
        {
            20 => "utf-8",
            29 => "windows-1252",
            >= 30 and <= 37 => $"iso-8859-{code - 28}",
            40 => "iso-8859-15",
            41 => "ibm437",
            42 => "ibm850",
            43 => "ibm852",
            48 => "ibm865",
            49 => "cp866",
            39 or 51 => "windows-874",
            >= 60 and <= 68 => $"windows-{1190 + code}",
            69 => "macintosh",
            118 or 123 => "big5",
            125 or 126 or 205 => "gb18030",
            134 => "euc-jp",
            138 or 248 => "shift_jis",
            136 or 140 or 141 or 142 => "ks_c_5601-1987",
            242 => "iso-8859-13",
            _ => null,
        }
            is { } name
            ? TextEncodings.Named(name)
            : null;

    [GeneratedRegex("^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(B|E|IS|ND)8601(DN|DT|DX|DZ|LX)|NLDATM.*|[A-Z]{3}DFDT)$")]
    private static partial Regex DateTimes();

    [GeneratedRegex(
        "^(DATE|DAY|DOWNAME|JULDAY|JULIAN|PDJUL[GI]|MINGUO|NENGO|MONNAME|MONTH|MONYY|QTRR?|YEAR|YYMON|H(EB)?DATE|WEEK(DAY|[UVW])|YYWEEK[UVW]|(WEEK|WORD)DAT[EX]"
            + "|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(B|E|IS|ND)8601DA|NLDATE.*|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX))$"
    )]
    private static partial Regex Dates();
}
