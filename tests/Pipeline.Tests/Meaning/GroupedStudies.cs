namespace AtRisk.Pipeline.Tests;

/// <summary>Synthetic grouped studies that between them write every key of one. The random studies are all cohorts.</summary>
internal static class GroupedStudies
{
    private const string Cases = """
        table = { file = "people.csv", strata = ["sex"], person_years = "years", keep.area = { values = ["n", "s"], match_case = true } }
        strata.band = { column = "age", breaks = [0, 50, inf], labels = ["young", "old"] }

        """;

    private const string FromList = """file = "cases.csv", match = { sex = "sex", band = "age" }""";

    private static readonly string[] Studies =
    [
        Cases + $$"""outcomes.lung = { {{FromList}}, column = "code", icd = ["C34", "C18"], keep = { state = ["D", "A"] } }""",
        Cases + $$"""outcomes.lung = { {{FromList}}, column = ["code", "state"], values = ["C34", "C18"], match_case = true }""",
        Cases + $$"""
            [outcomes.cause]
            file = "cases.csv"
            match = { sex = "sex", band = "age" }
            column = "code"
            map = { file = "map.csv", code = "code", cause = "cause", keep = { code = ["C34", "C18", "C33"] } }
            status = { column = "state", values = ["D", "A"] }
            unmapped = "other"
            groups = { both = ["lung", "gut"] }
            """,
        """
        [table]
        file = "sites.csv"
        strata = ["age"]
        person_years = "years"
        cause = "site"
        count = "cases"
        causes = { any = ["lung", "gut"] }
        unknown = { age = [99] }
        keep = { cases = { from = 0, to = 6 } }
        """,
        """
        [table]
        file = "groups.csv"
        strata = ["age", "band"]
        person_years = "years"
        events = { death = "deaths", ill = "ill" }
        expected = { ill = "due" }
        cohort_shares = { age = "age", shares = [2, 1], steps = [0, 1], period = "period", periods = ["early", "late"] }
        [reference]
        file = "rates.csv"
        match = { age = "age" }
        rates = { death = "rate" }
        per = 100
        beyond = "nearest"
        """,
    ];

    private static readonly Dictionary<string, string> Files = new()
    {
        ["people.csv"] = "sex,age,area,years|M,0-49,n,900|M,50+,n,400|F,0-49,s,800|F,50+,s,500",
        ["cases.csv"] = "sex,age,code,state|M,30,C34,D|M,60,C18,A|M,61,c34,D|M,62,C33,D|M,70,I21,D|M,71,C34,A",
        ["map.csv"] = "code,cause|C34,lung|C18,gut|C33,lung",
        ["sites.csv"] = "age,site,cases,years|0-49,lung,1,900|0-49,gut,2,900|50+,lung,6,400|50+,gut,5,400|99,lung,1,0|99,gut,0,0",
        ["groups.csv"] = "age,band,years,deaths,ill,due|40-49,a,100,2,3,2.5|50-59,b,80,4,5,4.5",
        ["rates.csv"] = "age,period,rate|40-49,early,1|50-59,early,2|60-69,early,4|40-49,late,2|50-59,late,3|60-69,late,5",
    };

    /// <summary>The one whose cases are given their causes by a map.</summary>
    public static TriedStudy Mapped() => All().ElementAt(2);

    public static IEnumerable<TriedStudy> All() => Studies.Select((toml, k) => new TriedStudy($"grouped study {k + 1}", toml, Write));

    private static void Write(string folder)
    {
        foreach (var (name, text) in Files)
        {
            File.WriteAllText(Path.Combine(folder, name), text.Replace('|', '\n') + "\n");
        }
    }
}
