using System.Text.Json.Nodes;

namespace AtRisk.Report;

/// <summary>Sentences on how the data were laid out, from the study that made the table. They change no figure's meaning.</summary>
internal static class LayoutText
{
    public static IEnumerable<string> Of(JsonObject study) =>
        from top in study
        where top.Key is not ("analyses" or "output" or "labels") && top.Value is JsonObject
        from section in top.Key is "cohort" or "table" or "reference" or "time"
            ? [top]
            : (IEnumerable<KeyValuePair<string, JsonNode?>>)top.Value!.AsObject()
        from key in section.Value as JsonObject ?? []
        from value in key.Value is JsonArray items && key.Key is "entry" or "exit" ? items : (IEnumerable<JsonNode?>)[key.Value]
        let sentence = Sentence(Subject(top.Key, section.Key), key.Key, value, section.Value!)
        where sentence is not null
        select sentence;

    private static string Subject(string top, string name) =>
        top switch
        {
            "cohort" => "the cohort",
            "table" => "the table",
            "reference" => "the reference rates",
            _ => name,
        };

    private static string? Sentence(string subject, string key, JsonNode? value, JsonNode section) =>
        (key, value) switch
        {
            ("birth" or "entry" or "exit" or "origin" or "date" or "start" or "end", JsonObject time) => Time(
                key,
                subject,
                time["date"] as JsonObject ?? time
            ),
            ("stack", JsonObject stack) =>
                $"For {subject}, the columns {Wording.Series([.. stack.Select(entry => $"{entry.Value}")])} were read as rows.",
            ("partial_dates", _) when value?.ToString() == "middle" =>
                $"For {subject}, a date known only by its year or month was placed in the middle of the days that it could be.",
            ("count_end_day", _) when value?.ToString() == "true" => $"The day on which a spell of {subject} ended counted as part of it.",
            ("ongoing", _) when value?.ToString() == "true" => $"A spell of {subject} with no end was taken to go on.",
            ("match_case", _) when value?.ToString() == "true" => $"Codes of {subject} were matched with regard to case.",
            ("during", _) => $"Each record of {subject} covered the whole of its calendar period.",
            ("until_next", _) when value?.ToString() == "true" =>
                $"Each value of {subject} held until the person's next, and the last to the end of follow-up.",
            ("at_ages", JsonArray and [var from, var to]) =>
                $"Only {subject} received from age {from}{(to?.ToString() == "Inf" ? "" : $" up to {to}")} counted.",
            ("overlap", _) when value?.ToString() == "merge" => "A person's overlapping episodes were joined.",
            ("column", _) when value is JsonArray { Count: > 1 } || value?.ToString().Contains('*') == true =>
                $"A record with {subject} in any of several columns counted once.",
            ("given_as", _) when value?.ToString() != "rate" =>
                $"The reference rates were derived from probabilities of {(value?.ToString() == "risk" ? "dying" : "surviving")} over "
                    + $"{(section["given_over"]?.ToString() == "band" ? "each whole band of age" : "one year")}, with a constant rate within it.",
            ("codes", JsonObject codes) when codes.Where(code => code.Value is JsonValue).ToList() is [var (name, scheme), ..] =>
                $"In {subject}, the groups of {name} were numbered by the {scheme} scheme.",
            ("count", _) => "The table had a row for each cause, and each cell's population was counted once.",
            ("unknown", JsonObject unknown) => $"Events of unknown {Wording.Series([.. unknown.Select(entry => entry.Key)])} count in crude rates.",
            ("match", JsonObject) when subject != "the reference rates" => $"Cases of {subject} were counted from a list into the table's rows.",
            _ => null,
        };

    private static string? Time(string key, string subject, JsonObject time) =>
        time["after"] is not null ? $"For {subject}, the {key} was given in {time["unit"]} after {(key == "end" ? "the start" : "entry")}."
        : time["year"] is not null
            ? $"For {subject}, the {key} was given by its year{(time["day"] is not null ? ", month and day" : time["month"] is not null ? " and month" : "")}."
        : time["dates"] is JsonObject dates
            ? $"For {subject}, a date of {key} was set by {time["by"]}: {Wording.List([.. dates.Select(date => $"{date.Value} for {date.Key}")])}."
        : null;
}
